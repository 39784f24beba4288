// TEMPORARY
#pragma once
#include <anechoic/apps/pic/storage/particle_mesh.hpp>
namespace anechoic::pic {
inline constexpr int margin = ghosts;
}
