-- One row per segment, with its cuts as an enum of all `cut_names`. Each of its points carries
-- them through a sort, where text would take sixteen times the room.
select
    * replace (
        cut::enum({{ cut_names | map('literal') | join(', ') }}) as cut,
        next_cut::enum({{ cut_names | map('literal') | join(', ') }}) as next_cut
    )
from {{ ref('verdicts') }}
