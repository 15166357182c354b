CREATE SCHEMA book;

CREATE TABLE book.doctor (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL
);

-- A patient is two rows: a person and that person's address.

CREATE TABLE book.person (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL CONSTRAINT name_is_given CHECK (trim(name) <> ''),
    born date,
    phone text NOT NULL DEFAULT ''
);

CREATE TABLE book.address (
    person_id integer PRIMARY KEY REFERENCES book.person ON DELETE CASCADE,
    street text NOT NULL DEFAULT '',
    city text NOT NULL DEFAULT ''
);

-- A view has no xmin of its own, so it lists each table's.
CREATE VIEW book.patient AS
SELECT p.id, p.name, p.born, p.phone, a.street, a.city, p.xmin AS xmin_person, a.xmin AS xmin_address
FROM book.person p
JOIN book.address a ON a.person_id = p.id;

-- Appointments. A free slot is no row: it is the gap between two.

CREATE TYPE book.colour AS ENUM ('plain', 'blue', 'green', 'yellow', 'red', 'purple');

CREATE TABLE book.appointment (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    doctor_id integer NOT NULL CONSTRAINT doctor_exists REFERENCES book.doctor,
    day date NOT NULL,
    start time NOT NULL CONSTRAINT starts_on_the_minute CHECK (extract(second FROM start) = 0),
    minutes integer NOT NULL CHECK (minutes > 0 AND extract(epoch FROM start) / 60 + minutes <= 24 * 60),
    text text NOT NULL DEFAULT '' CONSTRAINT text_is_short CHECK (length(text) <= 500),
    colour book.colour NOT NULL DEFAULT 'plain',
    patient_id integer CONSTRAINT patient_exists REFERENCES book.person,
    -- Checked at commit, since a shift overlaps halfway through. As a range, the doctor needs no btree_gist.
    CONSTRAINT no_overlap EXCLUDE USING gist (
        int4range(doctor_id, doctor_id, '[]') WITH =,
        tsrange(day + start, day + start + make_interval(mins => minutes)) WITH &&
    ) DEFERRABLE INITIALLY DEFERRED
);

CREATE INDEX ON book.appointment (day);

-- History: one row for each transaction that writes a patient, whichever tables it touches.

CREATE TABLE book.patient_log (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    patient_id integer NOT NULL,
    transaction_id xid8 NOT NULL DEFAULT pg_current_xact_id(),
    -- With a login, this would be the user's name.
    modified_by text NOT NULL DEFAULT coalesce(nullif(current_setting('application_name'), ''), session_user),
    modified_when timestamptz NOT NULL DEFAULT now(),
    name text,
    born date,
    phone text,
    street text,
    city text,
    UNIQUE (patient_id, transaction_id, modified_when)
);

-- Argument: the column that holds the patient's id.
CREATE FUNCTION book.log_patient() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO book.patient_log (patient_id, name, born, phone, street, city)
    SELECT id, name, born, phone, street, city FROM book.patient WHERE id = (to_jsonb(NEW) ->> TG_ARGV[0])::integer
    ON CONFLICT DO NOTHING;
    RETURN NULL;
END $$;

CREATE CONSTRAINT TRIGGER log AFTER INSERT OR UPDATE ON book.person
    INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION book.log_patient('id');
CREATE CONSTRAINT TRIGGER log AFTER INSERT OR UPDATE ON book.address
    INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION book.log_patient('person_id');

-- Live changes: what ChangeTrigger.Sql("book", "book", table, key) gives for each table.

-- Arguments: the channel, the table's name, the key's columns.
CREATE OR REPLACE FUNCTION "book".businessdb_notify_v1() RETURNS trigger LANGUAGE plpgsql AS $body$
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

CREATE OR REPLACE TRIGGER "notify_row_book" AFTER INSERT OR UPDATE OR DELETE ON "book"."doctor"
    FOR EACH ROW EXECUTE FUNCTION "book".businessdb_notify_v1('book', 'book.doctor', 'id');
CREATE OR REPLACE TRIGGER "notify_truncate_book" AFTER TRUNCATE ON "book"."doctor"
    EXECUTE FUNCTION "book".businessdb_notify_v1('book', 'book.doctor');

CREATE OR REPLACE TRIGGER "notify_row_book" AFTER INSERT OR UPDATE OR DELETE ON "book"."person"
    FOR EACH ROW EXECUTE FUNCTION "book".businessdb_notify_v1('book', 'book.person', 'id');
CREATE OR REPLACE TRIGGER "notify_truncate_book" AFTER TRUNCATE ON "book"."person"
    EXECUTE FUNCTION "book".businessdb_notify_v1('book', 'book.person');

CREATE OR REPLACE TRIGGER "notify_row_book" AFTER INSERT OR UPDATE OR DELETE ON "book"."address"
    FOR EACH ROW EXECUTE FUNCTION "book".businessdb_notify_v1('book', 'book.address', 'person_id');
CREATE OR REPLACE TRIGGER "notify_truncate_book" AFTER TRUNCATE ON "book"."address"
    EXECUTE FUNCTION "book".businessdb_notify_v1('book', 'book.address');

CREATE OR REPLACE TRIGGER "notify_row_book" AFTER INSERT OR UPDATE OR DELETE ON "book"."appointment"
    FOR EACH ROW EXECUTE FUNCTION "book".businessdb_notify_v1('book', 'book.appointment', 'id');
CREATE OR REPLACE TRIGGER "notify_truncate_book" AFTER TRUNCATE ON "book"."appointment"
    EXECUTE FUNCTION "book".businessdb_notify_v1('book', 'book.appointment');
