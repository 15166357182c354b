CREATE SCHEMA billing;

-- The service sets app.tenant, app.user and the role for each request. With no tenant, no row can be seen or written.
CREATE FUNCTION billing.tenant() RETURNS int LANGUAGE sql STABLE
    RETURN nullif(current_setting('app.tenant', true), '')::int;

CREATE TABLE billing.customer (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    tenant int NOT NULL DEFAULT billing.tenant(),
    name text NOT NULL,
    email text NOT NULL,
    credit_limit bigint NOT NULL,
    settings jsonb NOT NULL DEFAULT '{}',
    UNIQUE (id, tenant),
    CONSTRAINT customer_email_unique UNIQUE (tenant, email)
);

-- A foreign key is checked past the row policies, so it names the tenant too.
CREATE TABLE billing.invoice (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    tenant int NOT NULL DEFAULT billing.tenant(),
    customer_id int NOT NULL,
    issued date NOT NULL CONSTRAINT invoice_issued_finite CHECK (isfinite(issued)),
    note text,
    paid boolean NOT NULL DEFAULT false,
    total bigint NOT NULL DEFAULT 0,
    UNIQUE (id, tenant),
    CONSTRAINT invoice_has_customer FOREIGN KEY (customer_id, tenant) REFERENCES billing.customer (id, tenant)
);
CREATE INDEX ON billing.invoice (customer_id);
CREATE INDEX ON billing.invoice (tenant, issued, id);
CREATE INDEX ON billing.invoice (tenant, total, id);

CREATE TABLE billing.line (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    tenant int NOT NULL DEFAULT billing.tenant(),
    invoice_id int NOT NULL,
    text text NOT NULL,
    quantity int NOT NULL,
    price int NOT NULL,
    FOREIGN KEY (invoice_id, tenant) REFERENCES billing.invoice (id, tenant)
);
CREATE INDEX ON billing.line (invoice_id);

CREATE TABLE billing.audit (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    tenant int NOT NULL,
    who text NOT NULL,
    at timestamptz NOT NULL DEFAULT now(),
    action text NOT NULL,
    table_name text NOT NULL,
    row_id int NOT NULL,
    state jsonb NOT NULL
);
CREATE INDEX ON billing.audit (row_id);

-- It runs as its owner, so that clerks need no right to write the audit table.
CREATE FUNCTION billing.record_change() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = '' AS $$
DECLARE
    changed record := CASE tg_op WHEN 'DELETE' THEN old ELSE new END;
BEGIN
    INSERT INTO billing.audit (tenant, who, action, table_name, row_id, state)
    VALUES (changed.tenant, coalesce(nullif(current_setting('app.user', true), ''), session_user), lower(tg_op),
            tg_table_name, changed.id, to_jsonb(changed) - 'tenant');
    RETURN NULL;
END $$;

-- A change to a line writes its invoice too, and is recorded there.
CREATE TRIGGER audited AFTER INSERT OR UPDATE OR DELETE ON billing.customer
    FOR EACH ROW EXECUTE FUNCTION billing.record_change();
CREATE TRIGGER audited AFTER INSERT OR UPDATE OR DELETE ON billing.invoice
    FOR EACH ROW EXECUTE FUNCTION billing.record_change();

ALTER TABLE billing.customer ENABLE ROW LEVEL SECURITY;
ALTER TABLE billing.invoice ENABLE ROW LEVEL SECURITY;
ALTER TABLE billing.line ENABLE ROW LEVEL SECURITY;
ALTER TABLE billing.audit ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON billing.customer USING (tenant = billing.tenant());
CREATE POLICY own ON billing.invoice USING (tenant = billing.tenant());
CREATE POLICY own ON billing.line USING (tenant = billing.tenant());
CREATE POLICY own ON billing.audit USING (tenant = billing.tenant());

-- A table's owner bypasses its policies, so requests run as this role. It belongs to the server, and may exist already.
DO $$ BEGIN CREATE ROLE billing_clerk; EXCEPTION WHEN duplicate_object THEN NULL; END $$;
GRANT billing_clerk TO current_user;
GRANT USAGE ON SCHEMA billing TO billing_clerk;
GRANT SELECT, INSERT, UPDATE, DELETE ON billing.customer, billing.invoice, billing.line TO billing_clerk;
GRANT SELECT ON billing.audit TO billing_clerk;
