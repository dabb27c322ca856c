#include "solver/bounds/warm_start.h"

namespace drmax {
namespace {

constexpr int kMostIdleNodes = 1;

}  // namespace

void WarmStart::keep_tight_cuts(const Lp& lp, int first_cut, std::span<const Cut> all, int most_idle_if_remade) {
  const Basis whole = lp.basis();
  const int before_cuts = lp.columns().size() + first_cut;
  basis.assign(whole.begin(), whole.begin() + before_cuts);
  for (int k = 0; k < all.size(); ++k) {
    Cut cut = all[k];
    cut.idle_nodes = lp.is_slack(first_cut + k) ? cut.idle_nodes + 1 : 0;
    if (cut.idle_nodes > (cut.lasting ? kMostIdleNodes : most_idle_if_remade)) continue;
    cuts.push_back(std::move(cut));
    basis.push_back(whole[before_cuts + k]);
  }
}

}  // namespace drmax
