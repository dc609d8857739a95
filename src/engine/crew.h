// Runs tasks on several threads, coming back to the calling thread ten times a second.
#ifndef REENCOUNTER_ENGINE_CREW_H_
#define REENCOUNTER_ENGINE_CREW_H_

#include <chrono>
#include <cstddef>
#include <functional>

namespace reencounter {

using Clock = std::chrono::steady_clock;

// Works on one task until it is finished (returning true) or the deadline has passed. `lane`
// is below the number of threads, and no two calls that overlap in time share it.
using Task = std::function<bool(std::size_t task, std::size_t lane, Clock::time_point deadline)>;

// `pause` is called on the calling thread while no worker runs, and may throw to stop the work.
// An exception in a task is rethrown on the calling thread.
void run_tasks(std::size_t tasks, int threads, const Task& task,
               const std::function<void()>& pause);

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_CREW_H_
