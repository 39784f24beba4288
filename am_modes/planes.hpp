#pragma once

namespace anechoic::am_modes {

/// Where on axis 2 a part of a mode is stored. Mode 0 is real and has one plane.
constexpr int plane_of(int mode, bool imaginary = false) {
  return mode == 0 ? 0 : 2 * mode - (imaginary ? 0 : 1);
}

}  // namespace anechoic::am_modes
