// TEMPORARY
#pragma once
#include <anechoic/apps/pic/storage/particle.hpp>
