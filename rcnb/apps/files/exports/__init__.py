"""Reading the tables that ETABS and SAP2000 export, and a plain table of forces.

In the order of the work: `sheets` knows the file formats, and `tables` finds the tables in their
rows. `forces` knows the headings of forces, and `model` those of the other tables. `cases`,
`sections` and `joints` then give each member its loads, its section and its length. `contents`
makes the one pass through the file.
"""
