// A symmetric positive system on a domain, solved with Kokkos Kernels.
#pragma once

#include <anechoic/core/detail/halo/halo.hpp>
#include <anechoic/core/detail/poisson/fast_diagonalisation.hpp>
#include <anechoic/core/poisson.hpp>

namespace anechoic::detail {

/// One row for each point of `unknowns`, in C order.
struct StencilSystem {
  struct Entry {
    Index column;  ///< The point itself, or a neighbour; with ndfx also a diagonal one.
    double value;
  };

  Box unknowns;

  std::function<std::vector<Entry>(const Index&)> row;
  SeparableMatrix separable;  ///< The same rows, as the preconditioner needs them.
  std::vector<double> right_side;
};

/// Leaves the solution, with its ghosts filled, in a field on domain.global() that is zero so far.
int solve(const Execution& execution, const Domain& domain, const StencilSystem& system,
          const PoissonOptions& options, Field<double>& solution);

}  // namespace anechoic::detail
