-- One row: whether any report lacks SOG or COG. If none does, no velocity need be derived.
select bool_or(sog is null or cog is null) as lacks_velocity
from {{ ref('legs') }}
