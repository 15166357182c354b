-- Everyone here is invented.

INSERT INTO book.doctor (name) VALUES ('Dr Alder'), ('Dr Birch'), ('Dr Cedar');

INSERT INTO book.person (name, born, phone) VALUES
    ('Paula Pebble', '1958-03-14', '555-0101'),
    ('Milo Marsh', '2017-09-02', '555-0102'),
    ('Greta Glen', '1984-11-23', '555-0103'),
    ('Hugo Heath', '1946-06-30', '555-0104'),
    ('Fern Fjord', '1992-01-08', '555-0105'),
    ('Dario Dune', '1975-07-19', '555-0106');

INSERT INTO book.address (person_id, street, city) SELECT id, id * 7 || ' Sample Street', 'Exampleton' FROM book.person;

-- The same day for a fortnight, with the doctors taking turns.
INSERT INTO book.appointment (doctor_id, day, start, minutes, text, colour, patient_id)
SELECT 1 + (turn + days + 6) % 3, current_date + days, start::time, minutes, text, colour::book.colour, patient_id
FROM generate_series(-3, 10) AS days, (VALUES
    (0, '08:00', 15, 'Blood test', 'blue', 4),
    (0, '08:15', 30, 'Annual check-up', 'green', 1),
    (0, '08:45', 15, 'Repeat prescription', 'plain', 6),
    (0, '09:30', 15, 'Earache', 'red', 2),
    (0, '10:15', 45, 'Home visit', 'purple', NULL),
    (0, '12:30', 60, 'Lunch', 'yellow', NULL),
    (0, '15:00', 30, 'Back pain', 'plain', 3),
    (1, '08:30', 15, 'Vaccination', 'blue', 5),
    (1, '09:00', 30, 'Lab results', 'plain', 3),
    (1, '10:00', 15, 'Stitches out', 'green', 6),
    (1, '11:00', 30, 'Phone calls', 'yellow', NULL),
    (1, '13:00', 60, 'Lunch', 'yellow', NULL),
    (1, '16:15', 15, 'Blood pressure', 'plain', 4),
    (2, '08:00', 30, 'Post and reports', 'yellow', NULL),
    (2, '09:15', 20, 'ECG', 'blue', 1),
    (2, '09:45', 30, 'First visit', 'green', 5),
    (2, '11:15', 15, 'Dressing', 'plain', 4),
    (2, '12:30', 60, 'Lunch', 'yellow', NULL),
    (2, '14:00', 90, 'Care home round', 'purple', NULL)
) AS demo (turn, start, minutes, text, colour, patient_id);
