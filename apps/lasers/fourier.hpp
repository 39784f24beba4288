#pragma once

#include <anechoic/apps/lasers/vectors.hpp>
#include <vector>

namespace anechoic::app {

/// Σ f exp(−ik·x) in place, for values in C order.
void fourier_transform(std::vector<Complex>& values, int rows, int columns);

/// A length of at least `count` that is quick to transform.
int quick_length(int count);

}  // namespace anechoic::app
