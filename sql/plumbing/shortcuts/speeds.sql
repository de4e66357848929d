-- As method/1_filter/speeds.sql, with no joins if every file has SOG.
{% if has_files_without_sog %}
{% include 'method/1_filter/speeds.sql' %}
{% else %}
select
    *,
    sog as filter_speed_kn
from {{ ref('coarse_fixes') }}
{% endif %}
