// Reading one set, and writing results.
#pragma once

#include "core/io/bytes/output_file.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/formats.hpp"
#include "core/io/pasted_vector.hpp"
#include "core/io/read_set.hpp"
#include "core/io/reader/reading.hpp"
#include "core/io/row_list.hpp"
#include "core/io/write/pair_writer.hpp"
#include "core/io/write/record_writer.hpp"
#include "core/io/write/row_writers.hpp"
#include "core/io/write/trace_writer.hpp"
