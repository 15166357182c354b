CREATE SCHEMA businessdb_upgrade;
CREATE TABLE businessdb_upgrade.journal (
    scriptname text NOT NULL,
    applied timestamp with time zone NOT NULL,
    applied_by text NOT NULL,
    format integer NOT NULL
);
CREATE TABLE public.counter (
    fixes integer
);
COPY businessdb_upgrade.journal (scriptname, applied, applied_by, format) FROM stdin;
v1/1_counter.sql	2026-12-21 09:26:01.191002+00	postgres	1
v1/fixups/1_count.sql	2026-12-21 09:26:03.372157+00	postgres	1
\.
COPY public.counter (fixes) FROM stdin;
1
\.
ALTER TABLE ONLY businessdb_upgrade.journal
    ADD CONSTRAINT journal_pkey PRIMARY KEY (scriptname);
