#include "solver/search/parallel_search.h"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

#include "solver/search/worker.h"

#include "solver/search/thread_pool.h"

namespace drmax {
namespace {

constexpr int kTasksPerThread = 2;
constexpr int kMostNodesLent = 32;
constexpr int kMostNodesSearched = 500;
constexpr double kWorkOfATask = 2e5;

// A Worker and its task in hand.
class Slot {
 public:
  explicit Slot(const Setting& setting) : worker_(setting) {}

  void assign(NodePool::Loan loan) {
    const std::scoped_lock lock(mutex_);
    loan_ = std::move(loan);
    done_ = false;
  }

  // Runs on one of the threads.
  void work(const std::atomic<bool>& stop) {
    std::unique_lock lock(mutex_);
    Tree share = std::move(loan_.share);
    lock.unlock();
    std::exception_ptr thrown;
    try {
      const double enough = worker_.work() + kWorkOfATask;
      while (!stop && worker_.has_work(share) && worker_.work() < enough && share.nodes < kMostNodesSearched) {
        worker_.step(share, [&](double /*bound*/) {
          if (stop) throw Halt{Status::kInterrupted};
        });
      }
    } catch (...) {
      thrown = std::current_exception();
    }
    lock.lock();
    loan_.share = std::move(share);
    thrown_ = std::move(thrown);
    done_ = true;
    finished_.notify_one();
  }

  bool wait_a_while() {
    std::unique_lock lock(mutex_);
    return finished_.wait_for(lock, std::chrono::milliseconds(100), [&] { return done_; });
  }

  // Returns what the task threw, if anything.
  std::exception_ptr settle(NodePool& pool) {
    pool.settle(loan_.ticket, std::move(loan_.share));
    return std::exchange(thrown_, nullptr);
  }

  [[nodiscard]] const Worker& worker() const { return worker_; }

 private:
  Worker worker_;
  std::mutex mutex_;
  std::condition_variable finished_;
  NodePool::Loan loan_;
  std::exception_ptr thrown_;
  bool done_ = true;
};

bool is_mere_limit(const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Halt& halt) {
    return !withdraws_bounds(halt.status);
  } catch (...) {
    return false;
  }
}

bool has_room(const Tree& tree, const Plan& options, int threads) {
  return static_cast<double>(tree.nodes) + kTasksPerThread * kMostNodesSearched * static_cast<double>(threads) <
         options.nodelim;
}

}  // namespace

struct ParallelSearch::State {
  State(const Setting& setting, int threads) : options(setting.options), threads(threads), runners(threads) {
    for (int k = 0; k < kTasksPerThread * threads; ++k) idle.push_back(&slots.emplace_back(setting));
  }

  void deal(NodePool& pool) {
    while (!idle.empty() && idle.front()->worker().has_work(pool.tree) && has_room(pool.tree, options, threads)) {
      Slot* slot = busy.emplace_back(idle.front());
      idle.pop_front();
      slot->assign(pool.lend(std::clamp<std::size_t>(pool.tree.open().size() / (2 * slots.size()), 1, kMostNodesLent)));
      runners.run([slot, this] { slot->work(stop); });
    }
  }

  std::exception_ptr merge_oldest(NodePool& pool) {
    Slot* slot = idle.emplace_back(busy.front());
    busy.pop_front();
    return slot->settle(pool);
  }

  const Plan& options;
  int threads;
  std::deque<Slot> slots;
  std::deque<Slot*> idle;
  std::deque<Slot*> busy;
  std::atomic<bool> stop = false;
  ThreadPool runners;
};

ParallelSearch::ParallelSearch(const Setting& setting, int threads)
    : state_(std::make_unique<State>(setting, threads)) {}

ParallelSearch::~ParallelSearch() = default;

bool ParallelSearch::can_share(const Tree& tree, const Plan& options, int threads) {
  return std::ssize(tree.open()) >= std::min(threads, 8) && has_room(tree, options, threads);
}

void ParallelSearch::search(NodePool& pool, const std::function<void()>& attend) {
  State& state = *state_;
  state.stop = false;
  try {
    for (state.deal(pool); !state.busy.empty(); attend()) {
      if (!state.busy.front()->wait_a_while()) continue;
      if (const std::exception_ptr thrown = state.merge_oldest(pool)) std::rethrow_exception(thrown);
      state.deal(pool);
    }
  } catch (...) {
    state.stop = true;
    std::exception_ptr first = std::current_exception();
    while (!state.busy.empty()) {
      const std::exception_ptr thrown = state.busy.front()->wait_a_while() ? state.merge_oldest(pool) : nullptr;
      if (thrown && is_mere_limit(first) && !is_mere_limit(thrown)) first = thrown;  // a witness outranks a limit
    }
    std::rethrow_exception(first);
  }
}

}  // namespace drmax
