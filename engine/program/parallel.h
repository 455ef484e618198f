#pragma once

// Programs outside may include `for_each_index` by this path.
#include "engine/threads.h"
