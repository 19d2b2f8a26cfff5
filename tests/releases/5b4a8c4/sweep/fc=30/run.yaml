# To repeat this run:  rcnb run --repeat THIS_FOLDER --out ANOTHER_FOLDER
notebooks:
  00_start:
    notebook: 00_start
    parameters:
      b: 400.0
      h: 400.0
      cover: 60.0
      rho: 0.02
      fc: 30.0
      fy: 300.0
      codes:
      - aba
      - aci318-05
      statistics: us
      e_over_h: 0.3
      live_to_dead: 0.45
      seed: 0
      eccentricities: []
      figure_formats:
      - png
    paper: null
    html: false
    directory: a/folder/that/is/gone
    versions:
      python: 3.11.7
      rcnb: 0.2.0+c9218a7c5dc2
      numpy: 2.4.6
      scipy: 1.17.1
      pandas: 3.1.2
      matplotlib: 3.11.2
    digests:
      the notebook's code: 6ecd6c9f8ac1
