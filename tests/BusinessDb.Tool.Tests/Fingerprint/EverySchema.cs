namespace BusinessDb.Tool.Tests.Fingerprint;

/// <summary>A schema with one of everything, and its fingerprint in format 1. Users keep such listings.</summary>
internal static class EverySchema
{
    public const string Script = """"
        CREATE SCHEMA clinic;
        CREATE EXTENSION pg_stat_statements;
        CREATE TYPE clinic.mood AS ENUM ('sad', 'it''s "ok"');
        CREATE DOMAIN clinic.code AS varchar(8) NOT NULL;
        CREATE TYPE clinic.dose AS (amount numeric(6, 2), unit "char");
        CREATE TYPE clinic.span AS RANGE (subtype = time);
        CREATE TABLE clinic.person (
            pk int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, gone int, name text NOT NULL, moods clinic.mood[],
            json json, "system_user" clinic.code, seen timestamptz(3) DEFAULT now(), UNIQUE (name, seen) DEFERRABLE);
        ALTER TABLE clinic.person DROP gone;
        CREATE UNIQUE INDEX ON clinic.person (lower(name)) INCLUDE (seen) WHERE seen IS NULL;
        CREATE TABLE clinic.visit (day date PRIMARY KEY, person int REFERENCES clinic.person ON DELETE CASCADE)
            PARTITION BY RANGE (day);
        CREATE TABLE clinic.visit_rest PARTITION OF clinic.visit DEFAULT;
        CREATE TABLE note (day date NOT NULL REFERENCES clinic.visit, UNIQUE NULLS NOT DISTINCT (day));
        CREATE TABLE "Größe ""x""" (U&"a\000Ab" bit(2)) INHERITS (note);
        CREATE VIEW clinic.v_people AS SELECT name, xmin AS xmin_person FROM clinic.person;
        CREATE MATERIALIZED VIEW clinic.totals AS SELECT count(*) FROM clinic.person;
        """";

    public const string Hash = "bdb1:21eb833d4dfb1487a64cbe918b84166fa8bcb2f1853c23abd64e8a3c3ecc5b21";

    public const string Listing = """"
        businessdb schema listing, format 1
        clinic.code (domain over character varying(8) not null)
        clinic.dose (composite type)
        clinic.dose column amount numeric(6,2)
        clinic.dose column unit char
        clinic.mood (enum 'sad', 'it''s "ok"')
        clinic.person (table)
        clinic.person column json json
        clinic.person column moods clinic.mood[]
        clinic.person column name text not null
        clinic.person column pk integer not null
        clinic.person column seen timestamp(3) with time zone
        clinic.person column system_user clinic.code
        clinic.person primary key (pk)
        clinic.person unique (<expression>) partial
        clinic.person unique (name, seen) deferrable
        clinic.span (range of time without time zone)
        clinic.totals (materialized view)
        clinic.totals column count bigint
        clinic.v_people (view)
        clinic.v_people column name text
        clinic.v_people column xmin_person xid
        clinic.visit (partitioned table)
        clinic.visit column day date not null
        clinic.visit column person integer
        clinic.visit foreign key (person) references clinic.person (pk) on delete cascade
        clinic.visit primary key (day)
        public."Größe ""x""" (table)
        public."Größe ""x""" column "a\u000Ab" bit(2)
        public."Größe ""x""" column day date not null
        public."Größe ""x""" inherits public.note
        public.note (table)
        public.note column day date not null
        public.note foreign key (day) references clinic.visit (day)
        public.note unique (day) nulls not distinct

        """";
}
