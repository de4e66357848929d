-- One row per column, index and key of the file's tables.
with

parts as (
    {% for kind, name, source in [
        ('column', 'column_name', 'duckdb_columns()'),
        ('index', 'index_name', 'duckdb_indexes()'),
        ('key', 'constraint_text', "duckdb_constraints() where constraint_type != 'NOT NULL'"),
    ] %}
    select
        database_name,
        schema_name || '.' || table_name as table_name,
        {{ kind | literal }} as kind,
        {{ name }} as name
    from {{ source }}
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
)

select
    table_name,
    kind,
    name
from parts
where database_name = current_database()
order by table_name, kind, name
