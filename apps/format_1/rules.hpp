// A run that began with checkpoints of format 1 goes on with the physics of that time.
#pragma once

namespace anechoic::app::format_1 {

/// Which of format 1's rules a run keeps, through all later restarts.
struct Rules {
  bool lasers = false;  ///< Its lasers are built as format 1 built them.
  bool plasma =
      false;  ///< Its [plasma], if it has one, ends at the faces, and the layers hold a vacuum.
};

/// For the user of a run with Maxwell's equations under Rules::plasma.
inline constexpr const char* plasma_warning =
    "this run began with a plasma that ends at the faces, and goes on so. If it touches a layer, "
    "its edge reflects and can grow; a new run continues it into the layers";

}  // namespace anechoic::app::format_1
