BEGIN TRANSACTION;
CREATE TABLE entry (
        person TEXT NOT NULL REFERENCES person ON DELETE CASCADE, round INTEGER NOT NULL,
        income REAL NOT NULL, makespan REAL NOT NULL, income_weight REAL NOT NULL,
        makespan_weight REAL NOT NULL, plan_income REAL NOT NULL, plan_makespan REAL NOT NULL, plan TEXT, is_left_out INTEGER NOT NULL DEFAULT 0, wishes TEXT NOT NULL DEFAULT '[]',
        PRIMARY KEY (person, round));
INSERT INTO "entry" VALUES('ann',1,300.0,10.0,1.0,9.0,220.0,10.0,'[{"title": "A participant''s own plan", "income": 220.0, "makespan": 10.0, "quantities": {"Chairs": 2.0, "Stools": 0.0, "Tables": 4.0}, "gap": 0.0, "schedule": [["Chairs", "Saw", 0.0, 2.0, 0.0, 1, "Chairs", 2.0, 1, 0.0], ["Tables", "Saw", 2.0, 10.0, 0.0, 1, "Tables", 4.0, 1, 0.0]]}]',0,'[["at least", "Tables", 4.0], ["at most", "Chairs", 6.0]]');
CREATE TABLE part (
        work TEXT NOT NULL REFERENCES work ON DELETE CASCADE, project INTEGER NOT NULL,
        name TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (work, project, name));
INSERT INTO "part" VALUES('0123456789abcdef0123456789abcdef',0,'settings','{"format": "goalprog project", "version": 6, "name": "Joinery", "units": {"currency": "", "time": "time unit"}, "shop_type": "flow", "whole_units": false, "targets": {"income": "max", "makespan": 20, "income_weight": 1.0, "makespan_weight": 1.0, "method": "weighted", "first": "income", "scale": "target", "priority": 1, "goals": []}, "price_of_time": {"cost": null, "least": null, "most": null}, "what_if": [{"kind": "amount", "name": "Tables", "how": "=", "amount": 4.0}], "own_plan": {"source": "Sheet ''Our plan''", "lots": [{"product": "Tables", "amount": 5.0, "sequence": 1.0, "machine": "Saw"}, {"product": "Chairs", "amount": 8.0, "sequence": 2.0, "steps": [{"machine": "Saw", "unit": 1, "place": 1}]}]}, "variability": {"spread": 0.15, "confidence": 0.9}, "change_costs": [{"kind": "speed", "name": "Saw", "amount": 4000.0, "per": "purchase"}], "assumptions": ["Oak arrives on Monday."], "import_notes": {"answers": ["Which lines? Any."], "guesses": ["Times are in hours."], "left_out": ["Column F (Colour)."], "warnings": ["A price is 0."]}}');
INSERT INTO "part" VALUES('0123456789abcdef0123456789abcdef',0,'shop','{"machines": [{"name": "Saw", "available": null, "required": null}], "resources": [], "products": [{"name": "Chairs", "income": 30.0, "times": [1.0], "uses": [], "min": null, "max": 10.0}, {"name": "Stools", "income": 30.0, "times": [1.0], "uses": [], "min": null, "max": 10.0}, {"name": "Tables", "income": 40.0, "times": [2.0], "uses": [], "min": null, "max": 5.0}]}');
INSERT INTO "part" VALUES('0123456789abcdef0123456789abcdef',0,'imported','null');
INSERT INTO "part" VALUES('0123456789abcdef0123456789abcdef',0,'update','null');
INSERT INTO "part" VALUES('0123456789abcdef0123456789abcdef',0,'released','null');
INSERT INTO "part" VALUES('0123456789abcdef0123456789abcdef',0,'scenarios','[{"format": "goalprog project", "version": 6, "name": "A new saw", "units": {"currency": "", "time": "time unit"}, "shop_type": "flow", "whole_units": false, "targets": {"income": "max", "makespan": 20, "income_weight": 1.0, "makespan_weight": 1.0, "method": "weighted", "first": "income", "scale": "target", "priority": 1, "goals": []}, "price_of_time": {"cost": null, "least": null, "most": null}, "variability": {"spread": 0.15, "confidence": 0.9}, "outlay": {"each_plan": 0.0, "purchase": 4000.0}, "shop": {"machines": [{"name": "Saw", "available": null, "required": null}], "resources": [], "products": [{"name": "Chairs", "income": 30.0, "times": [1.0], "uses": [], "min": null, "max": 10.0}, {"name": "Stools", "income": 30.0, "times": [1.0], "uses": [], "min": null, "max": 10.0}, {"name": "Tables", "income": 40.0, "times": [2.0], "uses": [], "min": null, "max": 5.0}]}, "scenarios": []}]');
INSERT INTO "part" VALUES('0123456789abcdef0123456789abcdef',0,'scenario answers','[[]]');
INSERT INTO "part" VALUES('0123456789abcdef0123456789abcdef',0,'answers','[]');
INSERT INTO "part" VALUES('0123456789abcdef0123456789abcdef',0,'frontier','null');
CREATE TABLE person (
        key TEXT PRIMARY KEY, room INTEGER NOT NULL REFERENCES room ON DELETE CASCADE,
        name TEXT NOT NULL, unsent TEXT, sent_back INTEGER NOT NULL DEFAULT 0, number INTEGER NOT NULL DEFAULT 0);
INSERT INTO "person" VALUES('ann',1,'Ann','[300, 10, 1, 9, ["at least", "Tables", 4.0], ["at most", "Chairs", 6.0]]',0,830);
CREATE TABLE room (
        id INTEGER PRIMARY KEY, work TEXT NOT NULL REFERENCES work ON DELETE CASCADE, name TEXT NOT NULL,
        join_key TEXT NOT NULL UNIQUE, host_key TEXT NOT NULL UNIQUE, opened_at TEXT NOT NULL,
        round INTEGER NOT NULL DEFAULT 1, rule TEXT NOT NULL DEFAULT 'minmax',
        is_open INTEGER NOT NULL DEFAULT 1, is_revealed INTEGER NOT NULL DEFAULT 0,
        shows_names INTEGER NOT NULL DEFAULT 1,
        revision INTEGER NOT NULL DEFAULT 0, stage INTEGER NOT NULL DEFAULT 0, news INTEGER NOT NULL DEFAULT 0, reported_scenarios TEXT NOT NULL DEFAULT '[]', shared_scenarios TEXT);
INSERT INTO "room" VALUES(1,'0123456789abcdef0123456789abcdef','Joinery','join','host','2027-01-02 12:02:29',2,'minmax',1,0,1,5,2,3,'[]','[]');
CREATE TABLE room_link (
            work TEXT NOT NULL REFERENCES work ON DELETE CASCADE,
            room INTEGER NOT NULL REFERENCES room ON DELETE CASCADE, PRIMARY KEY (work, room));
CREATE TABLE round (
        room INTEGER NOT NULL REFERENCES room ON DELETE CASCADE, number INTEGER NOT NULL,
        project TEXT NOT NULL, shortlist TEXT, decision TEXT, note TEXT NOT NULL DEFAULT '', is_closed INTEGER NOT NULL DEFAULT 0, compromises TEXT NOT NULL DEFAULT '[]', was_left_hidden INTEGER NOT NULL DEFAULT 0, takes_wishes INTEGER NOT NULL DEFAULT 1,
        PRIMARY KEY (room, number));
INSERT INTO "round" VALUES(1,1,'{"format": "goalprog project", "version": 6, "name": "Joinery", "units": {"currency": "", "time": "time unit"}, "shop_type": "flow", "whole_units": false, "targets": {"income": "max", "makespan": 20, "income_weight": 1.0, "makespan_weight": 1.0, "method": "weighted", "first": "income", "scale": "target", "priority": 1, "goals": []}, "price_of_time": {"cost": null, "least": null, "most": null}, "own_plan": {"source": "Sheet ''Our plan''", "lots": [{"product": "Tables", "amount": 5.0, "sequence": 1.0, "machine": "Saw"}, {"product": "Chairs", "amount": 8.0, "sequence": 2.0, "steps": [{"machine": "Saw", "unit": 1, "place": 1}]}]}, "variability": {"spread": 0.15, "confidence": 0.9}, "change_costs": [{"kind": "speed", "name": "Saw", "amount": 4000.0, "per": "purchase"}], "assumptions": ["Oak arrives on Monday."], "import_notes": {"answers": ["Which lines? Any."], "guesses": ["Times are in hours."], "left_out": ["Column F (Colour)."], "warnings": ["A price is 0."]}, "shop": {"machines": [{"name": "Saw", "available": null, "required": null}], "resources": [], "products": [{"name": "Chairs", "income": 30.0, "times": [1.0], "uses": [], "min": null, "max": 10.0}, {"name": "Stools", "income": 30.0, "times": [1.0], "uses": [], "min": null, "max": 10.0}, {"name": "Tables", "income": 40.0, "times": [2.0], "uses": [], "min": null, "max": 5.0}]}, "scenarios": []}',NULL,'[{"title": "The plan", "income": 220.0, "makespan": 10.0, "quantities": {"Chairs": 2.0, "Stools": 0.0, "Tables": 4.0}, "gap": 0.0, "schedule": [["Chairs", "Saw", 0.0, 2.0, 0.0, 1, "Chairs", 2.0, 1, 0.0], ["Tables", "Saw", 2.0, 10.0, 0.0, 1, "Tables", 4.0, 1, 0.0]]}]','Agreed.',1,'[]',0,1);
INSERT INTO "round" VALUES(1,2,'{"format": "goalprog project", "version": 6, "name": "Joinery", "units": {"currency": "", "time": "time unit"}, "shop_type": "flow", "whole_units": false, "targets": {"income": "max", "makespan": 20, "income_weight": 1.0, "makespan_weight": 1.0, "method": "weighted", "first": "income", "scale": "target", "priority": 1, "goals": []}, "price_of_time": {"cost": null, "least": null, "most": null}, "own_plan": {"source": "Sheet ''Our plan''", "lots": [{"product": "Tables", "amount": 5.0, "sequence": 1.0, "machine": "Saw"}, {"product": "Chairs", "amount": 8.0, "sequence": 2.0, "steps": [{"machine": "Saw", "unit": 1, "place": 1}]}]}, "variability": {"spread": 0.15, "confidence": 0.9}, "change_costs": [{"kind": "speed", "name": "Saw", "amount": 4000.0, "per": "purchase"}], "assumptions": ["Oak arrives on Monday."], "import_notes": {"answers": ["Which lines? Any."], "guesses": ["Times are in hours."], "left_out": ["Column F (Colour)."], "warnings": ["A price is 0."]}, "shop": {"machines": [{"name": "Saw", "available": null, "required": null}], "resources": [], "products": [{"name": "Chairs", "income": 30.0, "times": [1.0], "uses": [], "min": null, "max": 10.0}, {"name": "Stools", "income": 30.0, "times": [1.0], "uses": [], "min": null, "max": 10.0}, {"name": "Tables", "income": 40.0, "times": [2.0], "uses": [], "min": null, "max": 5.0}]}, "scenarios": []}',NULL,NULL,'',0,'[]',0,1);
CREATE TABLE step (
            id INTEGER PRIMARY KEY, room INTEGER NOT NULL REFERENCES room ON DELETE CASCADE,
            round INTEGER NOT NULL, rule TEXT NOT NULL, is_revealed INTEGER NOT NULL,
            shows_names INTEGER NOT NULL, shortlist TEXT, decision TEXT, is_closed INTEGER NOT NULL,
            compromises TEXT NOT NULL);
INSERT INTO "step" VALUES(1,1,1,'minmax',1,1,NULL,NULL,0,'[]');
INSERT INTO "step" VALUES(2,1,1,'minmax',1,1,NULL,'[{"title": "The plan", "income": 220.0, "makespan": 10.0, "quantities": {"Chairs": 2.0, "Stools": 0.0, "Tables": 4.0}, "gap": 0.0, "schedule": [["Chairs", "Saw", 0.0, 2.0, 0.0, 1, "Chairs", 2.0, 1, 0.0], ["Tables", "Saw", 2.0, 10.0, 0.0, 1, "Tables", 4.0, 1, 0.0]]}]',1,'[]');
CREATE TABLE step_person (
            step INTEGER NOT NULL REFERENCES step ON DELETE CASCADE,
            person TEXT NOT NULL REFERENCES person ON DELETE CASCADE ON UPDATE CASCADE,
            unsent TEXT, sent_back INTEGER NOT NULL, PRIMARY KEY (person, step));
INSERT INTO "step_person" VALUES(1,'ann','[300, 10, 1, 9, ["at least", "Tables", 4.0], ["at most", "Chairs", 6.0]]',0);
INSERT INTO "step_person" VALUES(2,'ann','[300, 10, 1, 9, ["at least", "Tables", 4.0], ["at most", "Chairs", 6.0]]',0);
CREATE TABLE vote (
        person TEXT NOT NULL REFERENCES person ON DELETE CASCADE, round INTEGER NOT NULL,
        choice INTEGER NOT NULL, PRIMARY KEY (person, round));
CREATE TABLE work (
        id TEXT PRIMARY KEY, revision INTEGER NOT NULL, current INTEGER NOT NULL, saved_at TEXT NOT NULL);
INSERT INTO "work" VALUES('0123456789abcdef0123456789abcdef',1,0,'2027-01-02 12:02:29');
COMMIT;
PRAGMA user_version = 7;
