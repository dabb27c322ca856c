// Where the user's objective has no value.
#pragma once

#include "solver/model/model.h"

namespace drmax {

// The objective has values throughout the inside of the model's box. On a face it may have none, as log(x) for an
// integer x = 0. A singularity is taken to fill `box` if it is met at a generic point and at both corners, and is gone
// once that point leaves the face. An overflow would stay: where one fills a box that is a point, this throws Halt.
// A face does not count if the values have a finite limit as its continuous variables approach it.
// Where only the formula as it was written fails, or a value that it reports, the ranges of its nodes must show that.
[[nodiscard]] bool is_undefined(const Model& model, const Box& box);

// The point with its continuous variables moved a tiny step into the model's box, if possible within the rows'
// tolerance. A simplified formula may have a value at a bound where the user's has none, and then this point serves.
[[nodiscard]] Vector just_inside(const Model& model, Point x);

}  // namespace drmax
