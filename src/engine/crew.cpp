#include "engine/crew.h"

// Skips RcppParallel's matrix class, which is not used here and in 5.1.6 is not clean C++17.
#define __RCPP_PARALLEL_RMATRIX__  // NOLINT(bugprone-reserved-identifier)
#include <RcppParallel.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <numeric>
#include <vector>

namespace reencounter {
namespace {

constexpr std::chrono::milliseconds kRound(100);

// One round of work. The parallel loop is over lanes, not tasks, because the tinythread backend
// ignores a thread count; and exceptions are kept, because it swallows them.
class Round : public RcppParallel::Worker {
 public:
  Round(const std::vector<std::size_t>& open, std::size_t lanes, const Task& task)
      : open_(open), task_(task), finished_(open.size(), 0) {
    errors_.resize(lanes);
  }

  void operator()(std::size_t begin, std::size_t end) override {
    for (std::size_t lane = begin; lane < end; ++lane) {
      try {
        for (std::size_t i = next_++; i < open_.size(); i = next_++) {
          finished_[i] = task_(open_[i], lane, deadline_) ? 1 : 0;
          if (Clock::now() >= deadline_) break;
        }
      } catch (...) {
        errors_[lane] = std::current_exception();
      }
    }
  }

  // Tasks that had no turn come first, so that all advance alike and the threads end together.
  std::vector<std::size_t> still_open() const {
    for (const std::exception_ptr& error : errors_) {
      if (error) std::rethrow_exception(error);
    }
    std::vector<std::size_t> open;
    const std::size_t first = std::min(next_.load(), open_.size());
    for (std::size_t step = 0; step < open_.size(); ++step) {
      const std::size_t i = (first + step) % open_.size();
      if (finished_[i] == 0) open.push_back(open_[i]);
    }
    return open;
  }

 private:
  const std::vector<std::size_t>& open_;
  const Task& task_;
  const Clock::time_point deadline_ = Clock::now() + kRound;
  std::atomic<std::size_t> next_{0};
  std::vector<char> finished_;
  std::vector<std::exception_ptr> errors_;
};

}  // namespace

void run_tasks(std::size_t tasks, int threads, const Task& task,
               const std::function<void()>& pause) {
  std::vector<std::size_t> open(tasks);
  std::iota(open.begin(), open.end(), 0);
  while (!open.empty()) {
    const std::size_t lanes = std::min(open.size(), static_cast<std::size_t>(threads));
    Round round(open, lanes, task);
    if (lanes == 1) {
      round(0, 1);  // no thread pool is touched, which keeps a forked process safe
    } else {
      RcppParallel::parallelFor(0, lanes, round, 1);
    }
    open = round.still_open();
    pause();
  }
}

}  // namespace reencounter
