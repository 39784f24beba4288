// TEMPORARY
#pragma once
#include <anechoic/apps/plan/sampling.hpp>
