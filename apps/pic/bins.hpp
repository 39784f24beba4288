// TEMPORARY
#pragma once
#include <anechoic/apps/pic/storage/bins.hpp>
