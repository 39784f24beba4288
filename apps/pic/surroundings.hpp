// TEMPORARY
#pragma once
#include <anechoic/apps/pic/input/context.hpp>
namespace anechoic::pic {
using Surroundings = Context;
}
