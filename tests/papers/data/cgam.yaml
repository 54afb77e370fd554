# The CGAM plant in the variant of TaesLab (C. Torres Cuadra, github.com/ctorrescuadra/TaesLab, Examples/cgam).
# Values with status `published` are the outputs that its authors saved; `derived` ones come from a separate program.
# Nothing is fitted. Lists follow `order`.
order: [COMB, CMP, TRB, APH, HRSG, STCK]
cases:
  ref:
    fp_table_MW:
      ENV: {COMB: 72.465}
      COMB: {TRB: 63.72, APH: 24.026, HRSG: 12.662, STCK: 2.122}
      CMP: {COMB: 28.651}
      TRB: {CMP: 31.105, ENV: 30}
      APH: {COMB: 21.688}
      HRSG: {ENV: 9.30257}
      STCK: {ENV: 2.122}
    residue_shares:
      STCK: {COMB: 0.768, CMP: 0.093, TRB: 0.05, APH: 0.089}
    fuel_usd_per_MWh: {COMB: 30}
    Z_usd_per_h: {COMB: 3.6, CMP: 32.5, TRB: 46, APH: 20, HRSG: 35}
    expected:
      kP:
        value: [1.647, 1.879, 1.7204, 1.8389, 2.2418, 1.647]
        abs_tol: 0.0001
        status: published
      c_usd_per_MWh:
        value: [51.21753, 60.38493, 54.25112, 58.10702, 73.47607, 51.21753]
        rel_tol: 1.0e-05
        status: derived
  ref_residue_not_charged:
    fp_table_MW:
      ENV: {COMB: 72.465}
      COMB: {TRB: 63.72, APH: 24.026, HRSG: 12.662, STCK: 2.122}
      CMP: {COMB: 28.651}
      TRB: {CMP: 31.105, ENV: 30}
      APH: {COMB: 21.688}
      HRSG: {ENV: 9.30257}
      STCK: {ENV: 2.122}
    residue_shares: {}
    fuel_usd_per_MWh: {COMB: 30}
    Z_usd_per_h: {COMB: 3.6, CMP: 32.5, TRB: 46, APH: 20, HRSG: 35}
    expected:
      kP:
        value: [1.573, 1.7808, 1.6403, 1.7426, 2.1411, 1.573]
        abs_tol: 0.0001
        status: published
      c_usd_per_MWh:
        value: [48.91623, 57.33028, 51.76241, 55.11165, 70.34371, 48.91623]
        rel_tol: 1.0e-05
        status: derived
  ref_rule_exergy:
    fp_table_MW:
      ENV: {COMB: 72.465}
      COMB: {TRB: 63.72, APH: 24.026, HRSG: 12.662, STCK: 2.122}
      CMP: {COMB: 28.651}
      TRB: {CMP: 31.105, ENV: 30}
      APH: {COMB: 21.688}
      HRSG: {ENV: 9.30257}
      STCK: {ENV: 2.122}
    residue_shares:
      STCK: {COMB: 1.0}
    fuel_usd_per_MWh: {COMB: 30}
    Z_usd_per_h: {COMB: 3.6, CMP: 32.5, TRB: 46, APH: 20, HRSG: 35}
    expected:
      kP:
        value: [1.648961, 1.866809, 1.719529, 1.826721, 2.244449, 1.648961]
        rel_tol: 1.0e-05
        status: derived
      c_usd_per_MWh:
        value: [51.27824, 60.00433, 54.2255, 57.72828, 73.55871, 51.27824]
        rel_tol: 1.0e-05
        status: derived
  test:
    fp_table_MW:
      ENV: {COMB: 82.457}
      COMB: {TRB: 66.847, APH: 23.504, HRSG: 17.997, STCK: 1.731}
      CMP: {COMB: 30.735}
      TRB: {CMP: 33.367, ENV: 30}
      APH: {COMB: 20.28}
      HRSG: {ENV: 12.956}
      STCK: {ENV: 1.731}
    residue_shares:
      STCK: {COMB: 0.7526353, CMP: 0.08468072, TRB: 0.05895653, APH: 0.1037274}
    fuel_usd_per_MWh: {COMB: 30}
    Z_usd_per_h: {COMB: 3.6, CMP: 32.5, TRB: 46, APH: 20, HRSG: 35}
    expected:
      kP:
        value: [1.6593, 1.9112, 1.7531, 1.9378, 2.305, 1.6593]
        abs_tol: 0.0001
        status: published
      c_usd_per_MWh.COMB_CMP_TRB_HRSG:
        value: [51.396, 61.043, 55.028, 74.095]
        abs_tol: 0.001
        status: published
  test_other_prices:
    fp_table_MW:
      ENV: {COMB: 82.457}
      COMB: {TRB: 66.847, APH: 23.504, HRSG: 17.997, STCK: 1.731}
      CMP: {COMB: 30.735}
      TRB: {CMP: 33.367, ENV: 30}
      APH: {COMB: 20.28}
      HRSG: {ENV: 12.956}
      STCK: {ENV: 1.731}
    residue_shares:
      STCK: {COMB: 0.7526353, CMP: 0.08468072, TRB: 0.05895653, APH: 0.1037274}
    fuel_usd_per_MWh: {COMB: 35}
    Z_usd_per_h: {COMB: 3.7, CMP: 34, TRB: 48, APH: 21, HRSG: 37}
    expected:
      kP:
        value: [1.6593, 1.9112, 1.7531, 1.9378, 2.305, 1.6593]
        abs_tol: 0.0001
        status: published
      c_usd_per_MWh.COMB_CMP_TRB_HRSG:
        value: [59.767, 70.766, 63.903, 85.877]
        abs_tol: 0.001
        status: published
