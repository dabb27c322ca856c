#include "solver/expression/proof/hessian_proof.h"

#include <map>

#include "solver/expression/algebra/partition.h"
#include "solver/expression/proof/subdivision.h"

namespace drmax {
namespace {

constexpr std::size_t kMostSuspects = 16;
constexpr std::size_t kMostVariables = 64;

// Parts that lack the property and are linked by their variables, with the other parts that can make up for them.
struct Cluster {
  std::vector<int> variables;
  std::vector<const Part*> parts;
  std::vector<Part*> doubtful;
};

bool& mark(Part& part, Property property) { return property == Property::kConcave ? part.concave : part.submodular; }

// Outside the clusters' blocks, the Hessian is that of parts which have the property. DR-submodularity is a matter of
// single entries, so any of those may help a block; concavity is not, so only one that lies within the block may.
std::map<int, Cluster> clusters_of(Property property, const Dag& dag, int variables, std::vector<Part>& parts) {
  Partition partition(variables);
  std::vector<bool> doubted(variables);
  const auto doubtful = [&](Part& part) { return !mark(part, property) && !dag[part.summand.node].opaque; };
  for (Part& part : parts) {
    for (const int i : doubtful(part) ? part.support : std::span<int>()) {
      partition.join(part.support[0], i);
      doubted[i] = true;
    }
  }
  std::map<int, Cluster> clusters;
  for (int i = 0; i < variables; ++i) {
    if (doubted[i]) clusters[partition.representative(i)].variables.push_back(i);
  }
  for (Part& part : parts) {
    if (dag[part.summand.node].opaque) continue;
    for (const int i : part.support) {
      if (!doubted[i]) continue;
      Cluster& cluster = clusters[partition.representative(i)];
      const auto inside = [&](int j) { return partition.representative(j) == partition.representative(i); };
      if (property == Property::kConcave && !std::ranges::all_of(part.support, inside)) break;
      if (!cluster.parts.empty() && cluster.parts.back() == &part) continue;
      cluster.parts.push_back(&part);
      if (doubtful(part)) cluster.doubtful.push_back(&part);
    }
  }
  return clusters;
}

Verdict examine(Property property, Dag& dag, const Box& box, const Cluster& cluster, Budget& budget) {
  const bool small = cluster.variables.size() <= kMostVariables;
  const bool single = cluster.parts.size() == 1;
  Verdict together;
  if (small) together = subdivide(property, dag, box, cluster.variables, cluster.parts, budget);
  if (single || together.refuted) {
    if (together.proved) mark(*cluster.doubtful[0], property) = true;
    return together;
  }
  // A part that has the property by itself gets a bound of its own.
  bool each = true;
  for (Part* part : cluster.doubtful) {
    Verdict alone;
    if (part->support.size() <= kMostVariables) alone = subdivide(property, dag, box, part->support, {part}, budget);
    mark(*part, property) = alone.proved;
    each = each && alone.proved;
    if (!alone.suspects.empty()) {
      together.suspects.insert(alone.refuted ? together.suspects.begin() : together.suspects.end(), alone.suspects[0]);
      if (together.suspects.size() > kMostSuspects) together.suspects.pop_back();
    }
  }
  return each || together.proved ? Verdict{.proved = true, .leans = !each} : together;
}

}  // namespace

Verdict prove_by_hessians(Property property, Dag& dag, const Box& box, std::vector<Part>& parts, Budget& budget) {
  Verdict all{std::ranges::all_of(parts, [&](Part& part) {
    return mark(part, property) || (!dag[part.summand.node].opaque && !part.support.empty());
  })};
  std::vector<std::vector<Box>> lists;
  for (const auto& [key, cluster] : clusters_of(property, dag, box.size(), parts)) {
    Verdict verdict = examine(property, dag, box, cluster, budget);
    all.leans = all.leans || verdict.leans;
    if (verdict.proved) continue;
    all.proved = false;
    all.refuted = all.refuted || verdict.refuted;
    lists.insert(verdict.refuted ? lists.begin() : lists.end(), std::move(verdict.suspects));
    if (lists.size() > kMostSuspects) lists.pop_back();
    if (property == Property::kConcave) break;
  }
  for (std::size_t rank = 0; rank < kMostSuspects; ++rank) {
    for (std::vector<Box>& list : lists) {
      if (rank < list.size() && all.suspects.size() < kMostSuspects) all.suspects.push_back(std::move(list[rank]));
    }
  }
  return all;
}

}  // namespace drmax
