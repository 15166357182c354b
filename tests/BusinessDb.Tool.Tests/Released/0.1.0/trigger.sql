-- Arguments: the channel, the table's name, the key's columns.
CREATE OR REPLACE FUNCTION "public".businessdb_notify_v1() RETURNS trigger LANGUAGE plpgsql AS $body$
DECLARE
    change jsonb := jsonb_build_object('v', 1, 'table', TG_ARGV[1], 'op', TG_OP);
    old_key jsonb := '{}';
    new_key jsonb := '{}';
    name text;
    old_value text;
    new_value text;
    payload text;
BEGIN
    FOREACH name IN ARRAY TG_ARGV[2:] LOOP
        EXECUTE format('SELECT to_jsonb(($1).%1$I) #>> $3, to_jsonb(($2).%1$I) #>> $3', name)
            INTO old_value, new_value USING OLD, NEW, '{}'::text[];
        old_key := old_key || jsonb_build_object(name, old_value);
        new_key := new_key || jsonb_build_object(name, new_value);
    END LOOP;

    -- An update sends both keys. PostgreSQL delivers equal payloads once.
    FOREACH payload IN ARRAY ARRAY[
        change || jsonb_build_object('key', CASE TG_OP WHEN 'INSERT' THEN new_key ELSE old_key END),
        change || jsonb_build_object('key', CASE TG_OP WHEN 'DELETE' THEN old_key ELSE new_key END)]
    LOOP
        -- A payload of 8000 bytes would fail the write, so a key that long is left out.
        PERFORM pg_notify(
            TG_ARGV[0], CASE WHEN octet_length(payload) < 8000 THEN payload ELSE change::text END);
    END LOOP;
    RETURN NULL;
END $body$;

CREATE OR REPLACE TRIGGER "notify_row_changes" AFTER INSERT OR UPDATE OR DELETE ON "public"."ticket"
    FOR EACH ROW EXECUTE FUNCTION "public".businessdb_notify_v1('changes', 'public.ticket', 'id');
CREATE OR REPLACE TRIGGER "notify_truncate_changes" AFTER TRUNCATE ON "public"."ticket"
    EXECUTE FUNCTION "public".businessdb_notify_v1('changes', 'public.ticket');

