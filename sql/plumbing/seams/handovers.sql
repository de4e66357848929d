-- One row per sitting and ship heard before it, with that ship's latest piece: all that the judge
-- carries from one sitting into the next. `handed` is an Arrow table.
select
    * exclude (day_no, is_doubted),
    date '1970-01-01' + day_no::integer as sitting,
    is_doubted = 1 as is_doubted
from handed
