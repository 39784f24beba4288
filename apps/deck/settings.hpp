// TEMPORARY
#pragma once
#include <anechoic/apps/plan/settings.hpp>
