CREATE SCHEMA clinic;

CREATE TABLE clinic.address (
    pk   integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    city text NOT NULL
);

CREATE TABLE clinic.person (
    pk         integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    fk_address integer NOT NULL REFERENCES clinic.address,
    name       text NOT NULL,
    born       date
);

-- The view lists the key and the xmin of each table that a patient is saved into.
CREATE VIEW clinic.v_patients AS
SELECT p.pk AS pk_patient, a.pk AS pk_address, p.name, p.born, a.city,
       p.xmin AS xmin_person, a.xmin AS xmin_address
FROM clinic.person p
JOIN clinic.address a ON a.pk = p.fk_address;

INSERT INTO clinic.address (city) VALUES ('Halle');
INSERT INTO clinic.person (fk_address, name) VALUES (1, 'A. Example');
