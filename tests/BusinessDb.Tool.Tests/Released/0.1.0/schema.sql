CREATE TYPE mood AS ENUM ('very_sad', 'ok');
CREATE TABLE address (pk int PRIMARY KEY, city text NOT NULL);
CREATE TABLE person (
    pk serial PRIMARY KEY,
    fk_address int NOT NULL REFERENCES address,
    name text NOT NULL,
    born date,
    weight numeric(4, 1),
    mood mood NOT NULL DEFAULT 'ok',
    moods mood[],
    urgency smallint NOT NULL DEFAULT 0,
    tags varchar(20)[],
    scores int[],
    seen timestamp,
    photo bytea,
    settings jsonb,
    stays int4multirange);
CREATE TABLE note (fk_person int PRIMARY KEY REFERENCES person, body text);
CREATE TABLE audit (fk_person int NOT NULL);
CREATE VIEW v_patients AS
    SELECT p.*, a.city, n.body AS note, p.xmin AS xmin_person, a.xmin AS xmin_address, n.xmin AS xmin_note
    FROM person p JOIN address a ON a.pk = p.fk_address LEFT JOIN note n ON n.fk_person = p.pk;

CREATE SEQUENCE versions START 100;
CREATE TABLE ticket (id int PRIMARY KEY, is_new boolean NOT NULL, errors text[] NOT NULL, version bigint NOT NULL);
CREATE FUNCTION close_ticket(int, bigint) RETURNS SETOF int
    LANGUAGE sql AS 'DELETE FROM ticket WHERE id = $1 AND version = $2 RETURNING id';

INSERT INTO address VALUES (1, 'Leipzig');
INSERT INTO person (fk_address, name) VALUES (1, 'Ada');
INSERT INTO ticket VALUES (1, true, '{}', 7);
