-- One row per position of the vessels in the sample.
select * from {{ ref('positions') }}
where mmsi in (
    select chosen.mmsi from {{ ref('sample') }} as chosen
    where chosen.is_sampled
)
