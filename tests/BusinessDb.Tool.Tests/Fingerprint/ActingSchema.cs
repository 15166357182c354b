namespace BusinessDb.Tool.Tests.Fingerprint;

/// <summary>One of everything that format 2 adds. Its listing is <c>format-2.txt</c>.</summary>
internal static class ActingSchema
{
    public const string Script = """
        CREATE EXTENSION btree_gist;
        CREATE SEQUENCE numbers AS int START 100 INCREMENT 10 CYCLE;
        CREATE TYPE span AS RANGE (subtype = time);
        CREATE DOMAIN code AS varchar(8) DEFAULT 'none' CHECK (VALUE IN ('none', 'it''s'));
        CREATE FUNCTION is_fair(price numeric, "limit" int DEFAULT 5) RETURNS boolean IMMUTABLE RETURN price < "limit";
        CREATE FUNCTION stamp() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = public
            AS $$ BEGIN RETURN new; END $$;
        CREATE FUNCTION watch() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN END';
        CREATE PROCEDURE tidy(INOUT "json" json) LANGUAGE sql AS 'SELECT $1';
        CREATE AGGREGATE total(int) (sfunc = int4pl, stype = int);
        CREATE TABLE stay (
            pk int GENERATED ALWAYS AS IDENTITY, line serial, number int DEFAULT nextval('numbers'),
            room varchar(5) CHECK (room IN ('a', 'b')), during tstzrange, paid boolean DEFAULT false,
            price numeric(6, 2) DEFAULT -1.5 CHECK (price BETWEEN 0 AND 9 AND is_fair(price)),
            since timestamptz DEFAULT 'now', grace interval DEFAULT '36 hours', twice int GENERATED ALWAYS AS (pk * 2) STORED,
            CONSTRAINT one CHECK (line < number), CONSTRAINT other CHECK (line <> number),
            CONSTRAINT apart EXCLUDE USING gist (room WITH =, during WITH &&) WHERE (paid));
        CREATE INDEX by_room ON stay (room varchar_pattern_ops, since DESC) INCLUDE (price);
        CREATE UNIQUE INDEX one_free ON stay (lower(room)) WHERE price = 0;
        CREATE TRIGGER stamp BEFORE INSERT OR UPDATE OF room, price ON stay
            FOR EACH ROW WHEN (new.price > 1) EXECUTE FUNCTION stamp('a');
        CREATE CONSTRAINT TRIGGER late AFTER DELETE ON stay INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION stamp();
        CREATE EVENT TRIGGER watch ON sql_drop EXECUTE FUNCTION watch();
        ALTER TABLE stay ENABLE ROW LEVEL SECURITY;
        CREATE POLICY own ON stay AS RESTRICTIVE FOR UPDATE TO pg_monitor
            USING (room = current_setting('app.room')) WITH CHECK (EXISTS (SELECT FROM pg_class WHERE relpages = 3));
        CREATE VIEW v_stays WITH (security_invoker) AS SELECT paid FROM stay WITH LOCAL CHECK OPTION;
        CREATE RULE keep AS ON DELETE TO v_stays DO INSTEAD NOTHING;
        CREATE TABLE visit (day date CHECK (day > '2000-01-01')) PARTITION BY RANGE (day);
        CREATE TABLE visit_rest PARTITION OF visit DEFAULT;
        CREATE INDEX ON visit USING brin (day);
        CREATE TRIGGER stamp BEFORE UPDATE ON visit FOR EACH ROW EXECUTE FUNCTION stamp();
        """;
}
