// A search as bytes: the one format of checkpoints, and of the batches and results of a cluster.
// docs/long-searches.md describes it. Every later release must read each version that was ever written.
#pragma once

#include <string>
#include <string_view>

#include "solver/search/tree.h"
#include "solver/state/fingerprint.h"

namespace drmax {

// In the presolved problem's variables, with no reflection, and for the objective that is maximised. Bounds hold for
// the user's objective itself.
struct SavedSearch {
  Fingerprint fingerprint;
  Tree tree;
  std::int64_t evaluations = 0;
  Assumption assumption = Assumption::kUnchecked;
  std::string witness;          // if not empty, why the bounds are withdrawn
  std::uint64_t presolved = 0;  // hash_of() the presolved problem
  std::uint64_t version = 0;    // of the bytes that it was read from
};

[[nodiscard]] std::string encode(const SavedSearch& search);

[[nodiscard]] bool looks_like_saved_search(std::string_view bytes);

// Throws InputError, whose message goes on from the name of the file: "is damaged ...".
[[nodiscard]] SavedSearch decode(std::string_view bytes);

}  // namespace drmax
