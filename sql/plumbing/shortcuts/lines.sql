-- As method/7_tracks/lines.sql, sorting only the lists that are out of order.
{% from 'macros.jinja' import in_order %}
select
    * exclude (fixes),
    list_transform({{ in_order('fixes', 'ts') }}, lambda f: { 'x': f.x, 'y': f.y }) as vertices
from {{ ref('measures') }}
