"""Model-written layouts of planners' files, each with the shop table that it means."""

LAYOUTS = {
    "sheets joined by article number": (
        {
            "gates.xlsx": {
                "Articles": [
                    ["Article no.", "Description", "Sales price", "Unit cost"],
                    [4010, "Garden gate", 265, 118],
                    [4020, "Railing panel", 149, 61.5],
                    [4035, "Post cap", 14.5, 4.2],
                ],
                "Times": [
                    ["Article no.", "Plasma (min/pc)", "Welding (min/pc)", "Coating (min/pc)"],
                    [4035, 1.5, None, 2],
                    [4010, 18, 55, 20],
                    [4020, 9, 32, 14],
                ],
                "Sales": [
                    ["Article no.", "Firm orders", "Max demand"],
                    [4020, 15, 70],
                    [4035, None, 300],
                    [4010, 6, 25],
                ],
                "Capacity": [
                    ["Work centre", "Hours available"],
                    ["Welding", 38],
                    ["Plasma", 20],
                    ["Coating", 27.5],
                ],
            },
        },
        """\
product,price,cost,time:Plasma (min),time:Welding (min),time:Coating (min),min,max
Garden gate,265,118,18,55,20,6,25
Railing panel,149,61.5,9,32,14,15,70
Post cap,14.5,4.2,1.5,,2,,300
available,,,1200,2280,1650,,
""",
    ),
    "files joined by untidy names": (
        {
            "range.csv": """\
Product name,Contribution per unit,Sales limit
Pillar candle,4.6,900
Dinner taper,1.15,2500
Jar candle,6.3,600
""",
            "process.csv": """\
Product,Pouring time (sec),Trimming time (sec),Wax (kg),Wick (m)
JAR CANDLE,50,12,0.22,0.1
pillar candle ,40,25,0.48,0.18
Dinner  taper,15,8,0.07,0.3
""",
            "limits.csv": """\
Resource,Available,Unit
wax,520,kg
Wick,800,m
Pouring,21,hours
trimming,9,hours
""",
        },
        """\
product,income,time:Pouring (s),time:Trimming (s),use:Wax,use:Wick,max
Pillar candle,4.6,40,25,0.48,0.18,900
Dinner taper,1.15,15,8,0.07,0.3,2500
Jar candle,6.3,50,12,0.22,0.1,600
available,,75600,32400,520,800,
""",
    ),
    "erp routing with conflicting orders": (
        {
            "item_master.csv": """\
Item No.,Item Description,Unit Price,Standard Cost,Forecast Qty
P-118,Drive shaft,84,31,120
P-204,Bearing housing,126,58,80
P-377,Spacer ring,11.5,3.25,400
""",
            "routing_lines.csv": """\
Item No.,Operation No.,Work Center,Setup Time (min),Run Time (min/pc)
P-118,10,Lathe,35,9.5
P-118,20,Mill,25,4
P-118,30,Grinder,15,6
P-204,20,Lathe,30,7
P-204,10,Mill,50,16
P-377,10,Lathe,20,1.8
P-377,20,Grinder,10,0.9
""",
            "work_centers.csv": """\
Work Center,No. of Machines,Hours per Machine
Lathe,2,18
Mill,1,30
Grinder,1,16
""",
        },
        "product,price,cost,time:Lathe (min),time:Mill (min),time:Grinder (min),"
        "setup:Lathe (min),setup:Mill (min),setup:Grinder (min),max,route\n"
        """\
Drive shaft,84,31,9.5,4,6,35,25,15,120,Lathe>Mill>Grinder
Bearing housing,126,58,7,16,,30,50,,80,Mill>Lathe
Spacer ring,11.5,3.25,1.8,,0.9,20,,10,400,Lathe>Grinder
available,,,2160,1800,960,,,,,
machines,,,2,1,1,,,,,
""",
    ),
    "erp bill of materials with purchase prices": (
        {
            "bags.xlsx": {
                "Finished goods": [
                    ["Item", "List price", "Demand"],
                    ["Tote", 48, 220],
                    ["Messenger", 115, 90],
                    ["Tool roll", 36, 150],
                ],
                "BOM": [
                    ["Parent item", "Line", "Component", "Quantity per", "UoM"],
                    ["Tote", 1, "Canvas", 0.9, "m"],
                    ["Tote", 2, "Webbing", 1.4, "m"],
                    ["Messenger", 1, "Canvas", 1.3, "m"],
                    ["Messenger", 2, "Webbing", 1.8, "m"],
                    ["Messenger", 3, "Buckle", 3, "ea"],
                    ["Tool roll", 1, "Canvas", 0.55, "m"],
                    ["Tool roll", 2, "Buckle", 2, "ea"],
                ],
                "Routing": [
                    ["Item", "Seq", "Resource", "Run hours per unit"],
                    ["Tool roll", 10, "Cutting", 0.05],
                    ["Tool roll", 20, "Riveting", 0.08],
                    ["Tote", 10, "Cutting", 0.1],
                    ["Tote", 20, "Stitching", 0.35],
                    ["Messenger", 10, "Cutting", 0.2],
                    ["Messenger", 20, "Stitching", 0.9],
                    ["Messenger", 30, "Riveting", 0.15],
                ],
                "Inventory": [
                    ["Component", "UoM", "Qty on hand", "Purchase price per UoM"],
                    ["Buckle", "ea", 420, 1.6],
                    ["Canvas", "m", 310, 12.5],
                    ["Webbing", "m", 400, 0.85],
                ],
            },
        },
        "product,price,time:Cutting (h),time:Stitching (h),time:Riveting (h),"
        "use:Canvas,use:Webbing,use:Buckle,max\n"
        """\
Tote,48,0.1,0.35,,0.9,1.4,,220
Messenger,115,0.2,0.9,0.15,1.3,1.8,3,90
Tool roll,36,0.05,,0.08,0.55,,2,150
available,,,,,310,400,420,
cost,,,,,12.5,0.85,1.6,
""",
    ),
    "solver sheet with signs": (
        {
            "boats.xlsx": {
                "Model": [
                    ["Hull shop, spring mix"],
                    [],
                    [None, "Kayak", "Canoe", "Dinghy"],
                    ["Decision variables", 12, 8, 3, "Total profit"],
                    ["Unit profit", 210, 320, 540, 6700],
                    [],
                    ["Constraints", None, None, None, "LHS", "Sign", "RHS"],
                    ["Lay-up (hours)", 4, 6.5, 11, 133, "<=", 180],
                    ["Finishing (hours)", 2, 3, 7, 69, "<=", 96],
                    ["Resin (kg)", 9, 15, 28, 312, "<=", 450],
                    ["Recycled foam (kg)", 2, 1, 5, 47, ">=", 40],
                    [],
                    ["Maximum sales", 25, 14, 6],
                ],
            },
        },
        """\
product,income,time:Lay-up (h),time:Finishing (h),use:Resin,use:Recycled foam,max
Kayak,210,4,2,9,2,25
Canoe,320,6.5,3,15,1,14
Dinghy,540,11,7,28,5,6
available,,180,96,450,,
required,,,,,40,
""",
    ),
    "solver sheet with costs and a derived margin": (
        {
            "pottery.xlsx": {
                "Solver": [
                    [None, "Inputs"],
                    [None, "Product", "Mug", "Bowl", "Teapot", "Vase"],
                    [None, "Selling price", 16, 22, 58, 41],
                    [None, "Material cost", 2.5, 3.5, 9, 7],
                    [None, "Labour cost", 5, 6, 21, 12],
                    [None, "Unit margin", 8.5, 12.5, 28, 22],
                    [],
                    [None, "Usage per unit", "Mug", "Bowl", "Teapot", "Vase", "Used", None, "Available"],
                    [None, "Throwing (min)", 6, 8, 30, 18, 1660, "<=", 2100],
                    [None, "Glazing (min)", 3, 4, 12, 9, 800, "<=", 1080],
                    [None, "Clay (kg)", 0.4, 0.7, 1.3, 1.6, 120, "<=", 175],
                    [],
                    [None, "Minimum order", 40, 0, 5, 0],
                    [None, None, "<=", "<=", "<=", "<="],
                    [None, "Units to produce", 100, 50, 10, 20],
                    [None, None, "<=", "<=", "<=", "<="],
                    [None, "Demand", 180, 110, 24, 35],
                    [],
                    [None, "Total profit", 2195],
                ],
            },
        },
        """\
product,price,cost,time:Throwing (min),time:Glazing (min),use:Clay,min,max
Mug,16,7.5,6,3,0.4,40,180
Bowl,22,9.5,8,4,0.7,0,110
Teapot,58,30,30,12,1.3,5,24
Vase,41,19,18,9,1.6,0,35
available,,,2100,1080,175,,
""",
    ),
    "several costs and their total": (
        {
            "costing.csv": (
                "Model,Net price,Material cost,Labour cost,Packaging cost,Total cost,"
                "Spinning (min),Wiring (min),Weekly demand\n"
                """\
Pendant,$129.00,$31.40,$22.00,$3.10,$56.50,14,11,60
Wall sconce,$74.50,$16.25,$15.50,$1.75,$33.50,8,9,95
Chandelier,"$1,240.00",$342.00,$265.00,$28.00,$635.00,95,140,4
Desk lamp,$96.00,$24.80,$19.00,$2.60,$46.40,10,13,70
"""
            ),
        },
        """\
product,price,cost,time:Spinning (min),time:Wiring (min),max
Pendant,129,56.5,14,11,60
Wall sconce,74.5,33.5,8,9,95
Chandelier,1240,635,95,140,4
Desk lamp,96,46.4,10,13,70
""",
    ),
    "margin as a percentage": (
        {
            "signs.csv": """\
Product,Sell price (£),Gross margin %,Printer mins,Laminator mins,Vinyl (m2),Max sales
Shop fascia,420,35%,48,30,4.5,12
Pavement board,88,42.5%,12,8,1.2,45
Van livery,650,28%,110,65,11,6
Door plate,18,60%,2,1.5,0.05,200
Available,,,1500,900,140,
""",
        },
        """\
product,income,time:Printer (min),time:Laminator (min),use:Vinyl,max
Shop fascia,147,48,30,4.5,12
Pavement board,37.4,12,8,1.2,45
Van livery,182,110,65,11,6
Door plate,10.8,2,1.5,0.05,200
available,,1500,900,140,
""",
    ),
    "rates in pieces per hour": (
        {
            "mouldings.xlsx": {
                "Line speeds": [
                    ["Part", "Margin per piece", "Moulding (pcs/h)", "Pad printing (pcs/h)", "Demand"],
                    ["Flip cap", 0.06, 1250, 2000, 40000],
                    ["Scoop", 0.14, 400, None, 12000],
                    ["Paint pail", 0.85, 80, 250, 3000],
                    ["Pail lid", 0.22, 200, 500, 3500],
                ],
                "Machines": [
                    ["Machine", "Available hours"],
                    ["Moulding", 88],
                    ["Pad printing", 32],
                ],
            },
        },
        """\
product,income,time:Moulding (h),time:Pad printing (h),max
Flip cap,0.06,0.0008,0.0005,40000
Scoop,0.14,0.0025,,12000
Paint pail,0.85,0.0125,0.004,3000
Pail lid,0.22,0.005,0.002,3500
available,,88,32,
""",
    ),
    "set-ups, minimum batches and packs": (
        {
            "sauces.csv": (
                "Product,Profit per jar,Kettle set-up (min),Kettle run (min/jar),Filler set-up (min),"
                "Filler run (min/jar),Set-up cost,Minimum batch,Pack size,Demand\n"
                """\
Plum chutney,1.35,40,0.5,20,0.12,45,240,12,1800
Hot relish,1.6,55,0.4,30,0.12,60,180,6,960
Mint jelly,0.95,25,0.3,15,0.1,30,480,24,2400
"""
            ),
        },
        "product,income,time:Kettle (min),time:Filler (min),setup:Kettle (min),setup:Filler (min),"
        "setup cost,min lot,step,max\n"
        """\
Plum chutney,1.35,0.5,0.12,40,20,45,240,12,1800
Hot relish,1.6,0.4,0.12,55,30,60,180,6,960
Mint jelly,0.95,0.3,0.1,25,15,30,480,24,2400
""",
    ),
    "snake_case exports": (
        {
            "products.csv": """\
product_name,unit_price_eur,variable_cost_eur,reflow_time_min,testing_time_min,min_qty,max_qty,order_multiple
Sensor board,23.9,11.4,1.2,2.5,100,800,10
Motor driver,41,22.75,2.1,4,0,350,5
Relay module,12.6,5.1,0.8,1,200,1500,20
""",
            "machines.csv": """\
machine_name,machine_count,total_available_hours
reflow,1,34
testing,3,66
""",
        },
        """\
product,price,cost,time:reflow (min),time:testing (min),min,max,step
Sensor board,23.9,11.4,1.2,2.5,100,800,10
Motor driver,41,22.75,2.1,4,0,350,5
Relay module,12.6,5.1,0.8,1,200,1500,20
available,,,2040,3960,,,
machines,,,1,3,,,
""",
    ),
    "camelCase operations with product data repeated": (
        {
            "operations.csv": """\
productName,unitProfit,maxDemand,minLotSize,stepNo,machineName,setupMinutes,runMinutesPerPiece
Wall bracket,2.4,1500,100,1,Shear,8,0.25
Wall bracket,2.4,1500,100,2,Punch,22,0.4
Wall bracket,2.4,1500,100,3,Folder,18,0.6
Cable tray,7.8,420,30,1,Shear,8,0.7
Cable tray,7.8,420,30,2,Folder,26,2.2
Vent grille,5.1,600,50,1,Shear,6,0.3
Vent grille,5.1,600,50,2,Punch,35,1.9
""",
        },
        "product,income,time:Shear (min),time:Punch (min),time:Folder (min),"
        "setup:Shear (min),setup:Punch (min),setup:Folder (min),min lot,max\n"
        """\
Wall bracket,2.4,0.25,0.4,0.6,8,22,18,100,1500
Cable tray,7.8,0.7,,2.2,8,,26,30,420
Vent grille,5.1,0.3,1.9,,6,35,,50,600
""",
    ),
    "units in a row under the headings": (
        {
            "precast.xlsx": {
                "Yard": [
                    ["Product", "Contribution", "Mixing", "Casting", "Cement", "Rebar", "Demand"],
                    [None, "EUR/pc", "min/pc", "min/pc", "kg/pc", "kg/pc", "pcs/week"],
                    ["Lintel", 13.5, 2, 7, 9, 2.4, 160],
                    ["Kerbstone", 4.2, 2.5, 3, 12, "-", 500],
                    ["Fence post", 6.75, 1.5, 5, 6.5, 1.1, 280],
                    ["Step tread", 19, 3.5, 12, 15, 3, 60],
                    ["Available per week", None, "30 h", "62.5 h", "8000 kg", "700 kg", None],
                ],
            },
        },
        """\
product,income,time:Mixing (min),time:Casting (min),use:Cement,use:Rebar,max
Lintel,13.5,2,7,9,2.4,160
Kerbstone,4.2,2.5,3,12,,500
Fence post,6.75,1.5,5,6.5,1.1,280
Step tread,19,3.5,12,15,3,60
available,,1800,3750,8000,700,
""",
    ),
    "german work plan": (
        {
            "Artikel.csv": """\
Artikelnummer;Bezeichnung;Verkaufspreis (€);Materialkosten (€);Mindestlosgröße;Max. Absatz
70-110;Haustür;1.480,00;612,50;2;14
70-245;Kippfenster;365,90;148,40;5;60
70-390;Glasleiste;6,80;1,95;100;1.200
""",
            "Arbeitsplan.csv": """\
Artikelnummer;Vorgang;Arbeitsplatz;Rüstzeit (min);Stückzeit (min)
70-110;0010;Hobel;15;24,5
70-110;0020;Fräse;45;62
70-110;0030;Lackierung;20;48
70-245;0010;Hobel;15;11
70-245;0020;Fräse;30;19,5
70-245;0030;Lackierung;20;16
70-390;0010;Hobel;10;0,4
70-390;0020;Fräse;12;0,75
""",
            "Kapazität.csv": """\
Arbeitsplatz;Verfügbare Stunden
Hobel;22,5
Fräse;37,5
Lackierung;24
""",
        },
        "product,price,cost,time:Hobel (min),time:Fräse (min),time:Lackierung (min),"
        "setup:Hobel (min),setup:Fräse (min),setup:Lackierung (min),min lot,max\n"
        """\
Haustür,1480,612.5,24.5,62,48,15,45,20,2,14
Kippfenster,365.9,148.4,11,19.5,16,15,30,20,5,60
Glasleiste,6.8,1.95,0.4,0.75,,10,12,,100,1200
available,,,1350,2250,1440,,,,,
""",
    ),
    "french table with a title": (
        {
            "chocolaterie.csv": """\
Plan de fabrication, semaine 47;;;;;;;
;;;;;;;
Produit;Prix de vente;Coût unitaire;Temps moulage (min);Temps emballage (min);Cacao (kg);Sucre (kg);Demande
Tablette noire;4,90 €;1,65 €;0,6;0,25;0,07;0,03;3 200
Ballotin;21,50 €;8,20 €;4,5;2;0,14;0,09;450
Père Noël;12,00 €;3,85 €;3;1,5;0,08;0,06;1 100
Disponible;;;4 800;2 400;310;190,5;
""",
        },
        """\
product,price,cost,time:moulage (min),time:emballage (min),use:Cacao,use:Sucre,max
Tablette noire,4.9,1.65,0.6,0.25,0.07,0.03,3200
Ballotin,21.5,8.2,4.5,2,0.14,0.09,450
Père Noël,12,3.85,3,1.5,0.08,0.06,1100
available,,,4800,2400,310,190.5,
""",
    ),
    "spanish sheet with two tables": (
        {
            "calzado.csv": """\
Producto;Beneficio unitario;Corte (min/ud);Aparado (min/ud);Montado (min/ud);Piel (m2);Demanda máxima
Botín;27,40;9;26;18;0,32;350
Mocasín;19,75;6,5;17;14;0,21;600
Sandalia;11,20;4;7,5;9;0,12;1.250
;;;;;;
;;;;;;
Recurso;Disponible;Unidad;;;;
Corte;120;horas;;;;
Aparado;310;horas;;;;
Montado;237,5;horas;;;;
Piel;285,5;m2;;;;
""",
        },
        """\
product,income,time:Corte (min),time:Aparado (min),time:Montado (min),use:Piel,max
Botín,27.4,9,26,18,0.32,350
Mocasín,19.75,6.5,17,14,0.21,600
Sandalia,11.2,4,7.5,9,0.12,1250
available,,7200,18600,14250,285.5,
""",
    ),
    "polish files with a recipe": (
        {
            "wyroby.csv": """\
Lp.;Wyrób;Cena sprzedaży [zł];Koszt jednostkowy [zł];Tapicernia [min/szt.];Montaż [min/szt.];Popyt [szt.]
1;Narożnik;3 290,00;1 845,50;210;75;18
2;Fotel;949,00;486,20;85;27,5;45
3;Pufa;189,90;72,40;22,5;8;120
""",
            "receptury.csv": """\
Wyrób;Materiał;Zużycie na sztukę;J.m.
Narożnik;Tkanina;14,5;m
Narożnik;Pianka;19;kg
Fotel;Tkanina;4,8;m
Fotel;Pianka;5,5;kg
Pufa;Tkanina;1,2;m
""",
            "magazyn.csv": """\
Materiał;Stan magazynowy;J.m.
Pianka;1 050;kg
Tkanina;462,5;m
""",
        },
        """\
product,price,cost,time:Tapicernia (min),time:Montaż (min),use:Tkanina,use:Pianka,max
Narożnik,3290,1845.5,210,75,14.5,19,18
Fotel,949,486.2,85,27.5,4.8,5.5,45
Pufa,189.9,72.4,22.5,8,1.2,,120
available,,,,,462.5,1050,
""",
    ),
    "title, notes, total row and a table alongside": (
        {
            "print shop.xlsx": {
                "Week 12": [
                    ["Bindery loading"],
                    ["Prepared by Maureen, prices as of March"],
                    [],
                    [
                        "Product",
                        "Profit each",
                        None,
                        "Press (min)",
                        "Binder (min)",
                        "Demand",
                        "Notes",
                        None,
                        None,
                        "Machine",
                        "Hours available",
                    ],
                    ["Notebook", 2.1, None, 0.8, 1.5, 900, None, None, None, "Press", 35],
                    ["Desk diary", 5.4, None, 2.2, 3, 400, "new cover in May", None, None, "Binder", 42],
                    ["Wall calendar", 3.25, None, 1.6, 0.7, 650],
                    ["Sketch pad", 1.8, None, 0.2, 1.1, 500, "ask Raj about board"],
                    ["Total", None, None, None, None, 2450],
                    [],
                    ["Note: times were checked on the floor in February."],
                ],
            },
        },
        """\
product,income,time:Press (min),time:Binder (min),max
Notebook,2.1,0.8,1.5,900
Desk diary,5.4,2.2,3,400
Wall calendar,3.25,1.6,0.7,650
Sketch pad,1.8,0.2,1.1,500
available,,2100,2520,
""",
    ),
}
