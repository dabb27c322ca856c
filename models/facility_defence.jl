# The model of facility_defence.py in JuMP. With drmax on the PATH:  julia facility_defence.jl
# It gives the right answer with JuMP 1.31.2 and AmplNLWriter 1.4.1. The tests have no Julia, and do not run it.

using AmplNLWriter, JuMP

depots = [:airport, :harbour, :hillside, :market, :mill, :station]
districts = [  # households, and the depots in reach
    (1200, [:harbour]),
    (3400, [:harbour, :market, :station]),
    (2100, [:market, :mill]),
    (1800, [:hillside, :market]),
    (900, [:hillside]),
    (2600, [:airport, :station]),
    (700, [:airport, :mill]),
    (1500, [:mill, :station]),
]
budget = 2
attack = budget / length(depots)

model = Model(() -> AmplNLWriter.Optimizer("drmax"))
@variable(model, 0 <= effort[depots] <= 1)
@constraint(model, sum(effort) <= budget)
@expression(model, stands[i in depots], effort[i] / (effort[i] + attack))
@objective(model, Max, sum(households * (1 - prod(1 - stands[i] for i in reach)) for (households, reach) in districts))
optimize!(model)

# JuMP shows a certified optimum as LOCALLY_SOLVED; the solver's own message holds the bound and the gap.
println(raw_status(model))
println(value.(effort))
