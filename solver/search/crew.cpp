#include "solver/search/crew.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

#include "solver/search/verdict.h"

namespace drmax {
namespace {

constexpr int kTasksPerThread = 2;
constexpr int kMostNodesLent = 32;
constexpr int kMostNodesSearched = 500;
constexpr double kWorkOfATask = 2e5;

// A Worker and its task in hand.
class Seat {
 public:
  explicit Seat(const Setting& setting) : worker_(setting) {}

  void assign(Ledger::Loan loan) {
    const std::scoped_lock lock(mutex_);
    loan_ = std::move(loan);
    done_ = false;
  }

  // Runs on one of the threads.
  void work(const std::atomic<bool>& stop) {
    static_cast<void>(stop.load());  // shows ThreadSanitizer what oneTBB ensures: the seat was made before this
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
  std::exception_ptr settle(Ledger& ledger) {
    ledger.settle(loan_.ticket, std::move(loan_.share));
    return std::exchange(thrown_, nullptr);
  }

  [[nodiscard]] const Worker& worker() const { return worker_; }

 private:
  Worker worker_;
  std::mutex mutex_;
  std::condition_variable finished_;
  Ledger::Loan loan_;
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

struct Crew::State {
  State(const Setting& setting, int threads)
      : options(setting.options),
        threads(threads),
        // The calling thread only waits, so oneTBB must start one more than it would.
        allowance(tbb::global_control::max_allowed_parallelism, std::max(threads, cores()) + 1),
        arena(threads, 0) {
    for (int k = 0; k < kTasksPerThread * threads; ++k) idle.push_back(&seats.emplace_back(setting));
  }

  void deal(Ledger& ledger) {
    while (!idle.empty() && idle.front()->worker().has_work(ledger.tree) && has_room(ledger.tree, options, threads)) {
      Seat* seat = busy.emplace_back(idle.front());
      idle.pop_front();
      seat->assign(
          ledger.lend(std::clamp<std::size_t>(ledger.tree.open().size() / (2 * seats.size()), 1, kMostNodesLent)));
      arena.enqueue([seat, this] { seat->work(stop); });
    }
  }

  std::exception_ptr merge_oldest(Ledger& ledger) {
    Seat* seat = idle.emplace_back(busy.front());
    busy.pop_front();
    return seat->settle(ledger);
  }

  const Plan& options;
  int threads;
  std::deque<Seat> seats;
  std::deque<Seat*> idle;
  std::deque<Seat*> busy;
  std::atomic<bool> stop = false;
  tbb::global_control allowance;
  tbb::task_arena arena;
};

Crew::Crew(const Setting& setting, int threads) : state_(std::make_unique<State>(setting, threads)) {}

Crew::~Crew() = default;

int Crew::cores() { return tbb::info::default_concurrency(); }

bool Crew::can_share(const Tree& tree, const Plan& options, int threads) {
  return std::ssize(tree.open()) >= std::min(threads, 8) && has_room(tree, options, threads);
}

void Crew::search(Ledger& ledger, const std::function<void()>& attend) {
  State& crew = *state_;
  crew.stop = false;
  try {
    for (crew.deal(ledger); !crew.busy.empty(); attend()) {
      if (!crew.busy.front()->wait_a_while()) continue;
      if (const std::exception_ptr thrown = crew.merge_oldest(ledger)) std::rethrow_exception(thrown);
      crew.deal(ledger);
    }
  } catch (...) {
    crew.stop = true;
    std::exception_ptr first = std::current_exception();
    while (!crew.busy.empty()) {
      const std::exception_ptr thrown = crew.busy.front()->wait_a_while() ? crew.merge_oldest(ledger) : nullptr;
      if (thrown && is_mere_limit(first) && !is_mere_limit(thrown)) first = thrown;  // a witness outranks a limit
    }
    std::rethrow_exception(first);
  }
}

}  // namespace drmax
