// A field's values with their place, in the order of a dump and without Kokkos's types.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace anechoic::python {

struct Axis {
  std::string name;
  std::vector<double> coordinates;
  std::int64_t stride;
};

enum class Number { real32, real64, complex128 };

/// The kinds of device, by DLPack's numbers.
enum class DeviceKind { cpu = 1, cuda = 2, rocm = 10 };

struct Values {
  std::vector<Axis> axes;
  double time = 0;
  double unit = 1;                ///< The SI value of a 1.
  bool single_precision = false;  ///< The solver's precision, whatever `number` is.

  void* first = nullptr;
  Number number = Number::real64;
  DeviceKind device_kind = DeviceKind::cpu;
  int device = 0;
  std::shared_ptr<void> owner{};
};

}  // namespace anechoic::python
