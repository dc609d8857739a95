// The threads that one chain may use within a sweep.
#ifndef REENCOUNTER_ENGINE_TEAM_H_
#define REENCOUNTER_ENGINE_TEAM_H_

#include <cstddef>
#include <functional>

namespace reencounter {

struct Team {
  // Calls `work` for each number below `count`, in any order and perhaps at once.
  void share(std::size_t count, const std::function<void(std::size_t)>& work) const;

  int threads = 1;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_TEAM_H_
