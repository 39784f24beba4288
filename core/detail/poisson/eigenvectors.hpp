// A second difference along one axis, and its eigenvectors.
#pragma once

#include <vector>

namespace anechoic::detail {

/// A symmetric tridiagonal stiffness K, and a diagonal mass V.
struct AxisMatrix {
  std::vector<double> mass;
  std::vector<double> diagonal;
  std::vector<double> coupling;  ///< Minus the entry of K between each node and the next.
  int pinned = 0;                ///< So many nodes before these stay 0.
  bool periodic = false;         ///< The last node is coupled to the first, and all are alike.
};

/// The solutions of K q = λ V q, with q·Vq = 1.
struct Eigenvectors {
  std::vector<double> values;
  std::vector<std::vector<double>> vectors;
};

/// It takes a time that goes as the square of the nodes.
Eigenvectors eigenvectors_of(const AxisMatrix& matrix);

}  // namespace anechoic::detail
