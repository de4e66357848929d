-- One row per vessel that a user's `text` may mean, of the surest kind of match that any has.
-- A number is never part of a name, so a mistyped MMSI cannot select another vessel.
{% macro words(value) -%}
trim(regexp_replace(upper(strip_accents({{ value }})), '[^\pL\pN]+', ' ', 'g'))
{%- endmacro %}
with

compared as (
    select
        mmsi,
        vessel_id,
        name,
        {{ text | literal }} as given,
        {{ words('given') }} as sought,
        {{ words('coalesce(name, vessel_id)') }} as own,
        regexp_full_match(given, '-?[0-9]+') as is_number,
        list_max([
            jaro_winkler_similarity(part, sought) for part in [own] || string_split(own, ' ')
        ]) as likeness
    from main.vessels
),

matched as (
    select
        *,
        case
            when is_number and mmsi = try_cast(given as bigint) then 1
            when vessel_id = given then 2
            when upper(name) = upper(given) then 3
            when sought = '' then null
            when not is_number and name is not null and own = sought then 4
            when not is_number and name is not null and contains(own, sought) then 5
            when contains(own, sought) or (not is_number and likeness >= 0.85) then 6
            when not is_number then null
            when len(given) > 3 and contains(mmsi::varchar, given) then 6
            when damerau_levenshtein(mmsi::varchar, given) = 1 then 6
        end as place
    from compared
)

select
    mmsi,
    vessel_id,
    name,
    ['mmsi', 'id', 'name', 'name', 'part', 'near'][place] as kind
from matched
where place = (select min(best.place) from matched as best)
order by likeness desc, mmsi asc
