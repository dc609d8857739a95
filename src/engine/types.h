// The arrays that all of the engine uses.
#ifndef REENCOUNTER_ENGINE_TYPES_H_
#define REENCOUNTER_ENGINE_TYPES_H_

#include <Eigen/Core>

namespace reencounter {

using Eigen::Index;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Indices = Eigen::Matrix<Index, Eigen::Dynamic, 1>;
using IndexMatrix = Eigen::Matrix<Index, Eigen::Dynamic, Eigen::Dynamic>;

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_TYPES_H_
