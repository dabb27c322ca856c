#pragma once

#include "solver/model/model.h"
#include "solver/presolve/presolved.h"
#include "solver/search/node_pool.h"
#include "solver/state/format.h"

namespace drmax {

// The bytes of the file. Throws InputError if it cannot be read.
[[nodiscard]] std::string read_saved_search(const std::string& path);

// SavedSearch::presolved, or 0 if they are no saved search.
[[nodiscard]] std::uint64_t presolved_hash_in(std::string_view bytes);

// Turns one problem's trees into bytes and back, and keeps its checkpoint file.
class Archive {
 public:
  Archive(const Presolved& presolved, const Options& options, const Model& model, Limits& limits)
      : presolved_(presolved), options_(options), model_(model), limits_(limits) {}

  // From the model's frame to the user's. Bounds grow by the model's error.
  [[nodiscard]] std::string pack(const std::vector<const Tree*>& trees, std::int64_t evaluations, std::string witness);

  // The other way, but with the bounds as they are. Throws InputError, with `name`, unless it is this problem's search.
  [[nodiscard]] SavedSearch unpack(std::string_view bytes, std::string_view name);

  // Takes the model's error off an unpacked tree's bounds, since the search adds it to its own at the end.
  [[nodiscard]] Tree adopt(Tree saved) const;

  struct Resumed {
    SavedSearch search;
    // Its nodes were of a problem that was presolved in another way. One node with their bound stands for them, and
    // the best point has become a start.
    bool is_migrated = false;
    Vector start;
  };

  // Reads the file of the option `resume`.
  [[nodiscard]] Resumed resume();

  [[nodiscard]] std::int64_t evaluations_of_all_runs() const { return earlier_evaluations_ + limits_.evaluations(); }

  // Throws InputError if the file of the option `checkpoint` holds something else, which a save would destroy.
  void check_checkpoint() const;

  [[nodiscard]] bool save_is_due() const { return !options_.checkpoint.empty() && limits_.seconds() >= next_save_; }

  // Throws InputError if the file cannot be written. The one before it then stays whole.
  void save(const NodePool& pool, std::string witness);

 private:
  [[nodiscard]] bool has_its_value(const Solution& best);
  const Fingerprint& fingerprint();
  [[nodiscard]] SavedSearch read(std::string_view bytes, std::string_view name);
  [[nodiscard]] Resumed migrate(SavedSearch saved) const;

  const Presolved& presolved_;
  const Options& options_;
  const Model& model_;
  Limits& limits_;
  std::optional<Fingerprint> fingerprint_;
  std::uint64_t presolved_hash_ = 0;  // comes with the fingerprint
  std::int64_t earlier_evaluations_ = 0;
  double next_save_ = 0;
};

}  // namespace drmax
