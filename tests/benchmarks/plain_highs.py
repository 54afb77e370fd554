"""HiGHS with its default options on a model file: plain_highs.py FILE GAP SECONDS."""

import json
import sys

import highspy

path, gap, seconds = sys.argv[1:]
highs = highspy.Highs()
highs.silent()
highs.readModel(path)
highs.setOptionValue("mip_rel_gap", float(gap))
highs.setOptionValue("time_limit", float(seconds))
highs.run()
info, is_done = highs.getInfo(), highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
has_solution = info.primal_solution_status == highspy.kSolutionStatusFeasible
objective = info.objective_function_value if has_solution else float("inf")
bound = info.mip_dual_bound if info.mip_node_count >= 0 else objective if is_done else float("-inf")
print(json.dumps({"objective": objective, "bound": bound, "is_done": is_done}))
