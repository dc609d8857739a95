#include "engine/team.h"

#include "engine/crew.h"

namespace reencounter {

void Team::share(std::size_t count, const std::function<void(std::size_t)>& work) const {
  const Task task = [&work](std::size_t i, std::size_t, Clock::time_point) {
    work(i);
    return true;
  };
  run_tasks(count, threads, task, [] {});
}

}  // namespace reencounter
