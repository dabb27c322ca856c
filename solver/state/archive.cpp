#include "solver/state/archive.h"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "solver/base/output_file.h"
#include "solver/state/version_1.h"

namespace drmax {
namespace {

constexpr double kMostShareOfTime = 0.1;  // that saving may take, whatever the interval
constexpr double kMostSimplified = 1e-3;  // a saved value is that of the simplified formula

std::string saved_for(std::string_view other) {
  return fmt::format("was saved for {}; use the same, or start again without resume", other);
}

}  // namespace

std::string read_saved_search(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::error_code ignored;
  if (!file || std::filesystem::is_directory(path, ignored)) {
    throw InputError(fmt::format("{} cannot be read; give resume a file that checkpoint=FILE wrote", path));
  }
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return std::move(bytes).str();
}

std::uint64_t presolved_hash_in(std::string_view bytes) {
  try {
    return decode(bytes).presolved;
  } catch (const InputError&) {
    return 0;
  }
}

const Fingerprint& Archive::fingerprint() {
  if (!fingerprint_) {
    fingerprint_ = fingerprint_of(presolved_.given(), options_, limits_);
    presolved_hash_ = hash_of(presolved_);
  }
  return *fingerprint_;
}

std::string Archive::pack(const std::vector<const Tree*>& trees, std::int64_t evaluations, std::string witness) {
  SavedSearch saved{fingerprint(), {}, evaluations, model_.assumption, std::move(witness), presolved_hash_};
  for (const Tree* tree : trees) {
    if (tree->best.value > saved.tree.best.value) saved.tree.best = tree->best;
    saved.tree.retire(tree->retired + model_.error);
    saved.tree.nodes += tree->nodes;
    for (const Node& node : tree->open())
      saved.tree.push({node.box, node.bound + model_.error, node.depth, node.at_ends, node.restrictions});
  }
  saved.tree.reflect(model_.frame.direction);
  return encode(saved);
}

SavedSearch Archive::read(std::string_view bytes, std::string_view name) {
  try {
    SavedSearch saved = decode(bytes);
    Fingerprint now = fingerprint();
    if (saved.version == 1 && !presolved_.given().row_functions.empty())
      now = fingerprint_of(Version1View(presolved_.given(), options_).problem(), options_, limits_);
    std::string other = difference(saved.fingerprint, now);
    const bool is_same = saved.presolved == presolved_hash_;
    const auto fits = [&](const Vector& x) {
      return is_same ? x.size() == model_.size() : x.size() >= presolved_.given().variables.size();
    };
    const bool point_fits = saved.tree.best.x.empty() || fits(saved.tree.best.x);
    if (other.empty() &&
        !(point_fits && std::ranges::all_of(saved.tree.open(), [&](const Node& node) { return fits(node.box.lower); })))
      other = "another model";
    if (!other.empty()) throw InputError(saved_for(other));
    return saved;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} {}", name, error.what()));
  }
}

SavedSearch Archive::unpack(std::string_view bytes, std::string_view name) {
  SavedSearch saved = read(bytes, name);
  if (saved.presolved != presolved_hash_)
    throw InputError(fmt::format("{} comes from another release of drmax; install the same one everywhere", name));
  saved.tree.reflect(model_.frame.direction);
  return saved;
}

// The saved bound is that of the user's problem, or of a relaxation. Its nodes may keep only that relaxation's optimum.
Archive::Resumed Archive::migrate(SavedSearch saved) const {
  const Tree old = std::exchange(saved.tree, {});
  saved.tree.nodes = old.nodes;
  saved.tree.push(
      {model_.declared, std::exchange(saved.witness, "").empty() ? std::max(old.bound(), old.best.value) : kInfinity});
  Vector start = old.best.x;
  if (!start.empty()) {
    start.resize(presolved_.given().variables.size());
    start = presolved_.reduced_point(saved.version == 1 ? Version1View(presolved_.given(), options_).users_point(start)
                                                        : start);
  }
  return {std::move(saved), true, std::move(start)};
}

Tree Archive::adopt(Tree saved) const {
  Tree tree;
  tree.best = saved.best;
  tree.best.magnitude = std::abs(saved.best.value);
  tree.retired = saved.retired - model_.error;
  tree.nodes = saved.nodes;
  while (!saved.open().empty()) {
    Node node = saved.pop();
    node.bound -= model_.error;
    tree.push(std::move(node));
  }
  return tree;
}

// The fingerprint's points know nothing of the rows, and the objective may have no value at any of them.
bool Archive::has_its_value(const Solution& best) {
  if (best.x.empty()) return true;
  Vector gradient(best.x.size());
  limits_.count(1);
  const double value = model_.frame.sign * presolved_.problem().objective(best.x, gradient);
  double allowed = kMostSimplified * (1 + std::abs(value));
  for (const double other : fingerprint().values) allowed += std::isfinite(other) ? 1e-9 * std::abs(other) : 0;
  return !(std::abs(value - best.value) > allowed);
}

Archive::Resumed Archive::resume() {
  SavedSearch saved = read(read_saved_search(options_.resume), options_.resume);
  earlier_evaluations_ = saved.evaluations;
  if (saved.presolved != presolved_hash_) return migrate(std::move(saved));
  if (!has_its_value(saved.tree.best))
    throw InputError(options_.resume + " " + saved_for("another model: its objective differs"));
  return {std::move(saved)};
}

void Archive::check_checkpoint() const {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(options_.checkpoint, ignored)) return;
  std::string start(32, '\0');
  start.resize(std::ifstream(options_.checkpoint, std::ios::binary).read(start.data(), std::ssize(start)).gcount());
  if (start.empty() || looks_like_saved_search(start)) return;
  throw InputError(
      fmt::format("{} exists and is not a saved search; give checkpoint another file", options_.checkpoint));
}

void Archive::save(const NodePool& pool, std::string witness) {
  const double start = limits_.seconds();
  next_save_ = start + options_.checkpoint_interval;
  std::vector<const Tree*> trees{&pool.tree};
  for (const auto& [ticket, share] : pool.lent()) trees.push_back(&share);
  OutputFile(options_.checkpoint, "the checkpoint")
      .write(pack(trees, evaluations_of_all_runs(), std::move(witness)), /*durable=*/true);
  next_save_ = std::max(next_save_, start + (limits_.seconds() - start) / kMostShareOfTime);
}

}  // namespace drmax
