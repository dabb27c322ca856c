// Problems that improve for ever.
#pragma once

#include "solver/prepare/input.h"

namespace drmax {

// Throws Halt if the linear variables alone can improve the objective for ever: as unbounded, with a point in `best`,
// or with the reason why there is no such point. The model needs no function yet.
void conclude_if_unbounded(const Model& model, Solution& best, const Input& input);

// A variable may become linear only by presolve, as x in x * z once z is fixed. Its slope is then the simplified
// formula's, which is too little for a certificate. Throws Halt, asking for a bound, if such slopes give a ray.
void refuse_late_ray(const Model& model, const Input& input);

}  // namespace drmax
