#pragma once

#include "ui/render/format.hpp"
