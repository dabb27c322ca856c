# The model of facility_defence.py in AMPL. With drmax on the PATH:  ampl facility_defence.mod
# The project's tests do not have AMPL, so this file has not been run.

set DEPOTS;
set DISTRICTS;
set REACH {DISTRICTS} within DEPOTS;
param households {DISTRICTS} >= 0;
param total_effort > 0;
param attack := total_effort / card(DEPOTS);

var effort {DEPOTS} >= 0, <= 1;

maximize households_served:
  sum {j in DISTRICTS} households[j] * (1 - prod {i in REACH[j]} (1 - effort[i] / (effort[i] + attack)));

subject to budget: sum {i in DEPOTS} effort[i] <= total_effort;

data;

set DEPOTS := airport harbour hillside market mill station;
param total_effort := 2;
param: DISTRICTS: households :=
  docks 1200  old_town 3400  riverside 2100  university 1800
  heights 900  east_end 2600  meadows 700  junction 1500;
set REACH[docks] := harbour;
set REACH[old_town] := harbour market station;
set REACH[riverside] := market mill;
set REACH[university] := hillside market;
set REACH[heights] := hillside;
set REACH[east_end] := airport station;
set REACH[meadows] := airport mill;
set REACH[junction] := mill station;

model;

option solver drmax;
option drmax_auxfiles rc;  # so that messages use these names
solve;
display effort, households_served, households_served.bestbound;
