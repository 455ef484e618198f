#pragma once

#include <sndfile.h>

#include "engine/base/opened.h"

#define SWARF_SNDFILE(name) SWARF_OPENED("libsndfile.so.1", name)
