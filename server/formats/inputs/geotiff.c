#include "server/formats/inputs/geotiff.h"

#include "server/base/memory.h"
#include "server/formats/inputs/geotiff_file.h"

#include <fcntl.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double LIBRARY_BYTES = 20e6, LARGEST_TILE = 1 << 30;
enum { LONGEST_SIDE = 1 << 24 };

/* A file in strips is read a line at a time, as tiles of one row, since one strip may hold the whole image. */
typedef struct {
    GeotiffImage image;
    uint16_t format, bits;
    bool is_tiled, is_interleaved;
    uint32_t tile[2], rows_per_strip;
    size_t tile_bytes, tiles_across;
    const uint64_t *stored_bytes; /* of each tile or strip in the file */
    uint32_t stored_count;
    char **tiles;      /* those of one row of tiles that have been needed */
    int64_t *tile_row; /* that each holds, or -1 */
} Geotiff;

static bool refuse_damaged(Reading *reading) {
    return REFUSE(reading, "it starts as a TIFF, but is damaged or cut short (%s)", tiff_complaint());
}

static uint16_t plane_of(const Geotiff *geotiff) { return geotiff->is_interleaved ? 0 : geotiff->image.band; }

/* Compressed lines can only be read in turn from the start of their strip. */
static bool decode_line(Geotiff *geotiff, int64_t row) {
    int64_t strip_start = row - row % geotiff->rows_per_strip, last = geotiff->tile_row[0];
    for (int64_t next = last >= strip_start && last < row ? last + 1 : strip_start; next <= row; next++)
        if (tiff.TIFFReadScanline(geotiff->image.file.image, geotiff->tiles[0], (uint32_t)next, plane_of(geotiff)) < 0)
            return false;
    return true;
}

/* `*bytes` is NULL for a tile that a sparse file leaves out. */
static bool find_tile(Reading *reading, Geotiff *geotiff, size_t across, int64_t down, const char **bytes) {
    TIFF *image = geotiff->image.file.image;
    uint32_t x = (uint32_t)(across * geotiff->tile[0]), y = (uint32_t)(down * geotiff->tile[1]);
    uint32_t index = geotiff->is_tiled ? tiff.TIFFComputeTile(image, x, y, 0, plane_of(geotiff))
                                       : tiff.TIFFComputeStrip(image, y, plane_of(geotiff));
    *bytes = NULL;
    if (geotiff->tile_row[across] != down) {
        if (index >= geotiff->stored_count) return refuse_damaged(reading);
        if (geotiff->stored_bytes[index] == 0) return true;
        if (!geotiff->tiles[across]) geotiff->tiles[across] = allocate(geotiff->tile_bytes, 1);
        if (geotiff->is_tiled
                ? tiff.TIFFReadEncodedTile(image, index, geotiff->tiles[across], (tmsize_t)geotiff->tile_bytes) < 0
                : !decode_line(geotiff, down))
            return refuse_damaged(reading);
        geotiff->tile_row[across] = down;
    }
    *bytes = geotiff->tiles[across];
    return true;
}

static double sample_at(const Geotiff *geotiff, const void *tile, size_t index) {
    bool is_signed = geotiff->format == SAMPLEFORMAT_INT;
    if (geotiff->format == SAMPLEFORMAT_IEEEFP)
        return geotiff->bits == 32 ? ((const float *)tile)[index] : ((const double *)tile)[index];
    switch (geotiff->bits) {
    case 8: return is_signed ? (double)((const int8_t *)tile)[index] : ((const uint8_t *)tile)[index];
    case 16: return is_signed ? (double)((const int16_t *)tile)[index] : ((const uint16_t *)tile)[index];
    case 32: return is_signed ? (double)((const int32_t *)tile)[index] : ((const uint32_t *)tile)[index];
    default: return is_signed ? (double)((const int64_t *)tile)[index] : (double)((const uint64_t *)tile)[index];
    }
}

static bool read_row(Reading *reading, Geotiff *geotiff, size_t row, size_t first, size_t count, double *values) {
    const GeotiffImage *image = &geotiff->image;
    size_t width = geotiff->tile[0], stride = geotiff->is_interleaved ? image->bands : 1;
    double margin = fabs(image->nodata) > 1e20 && isfinite(image->nodata) ? 1e-4 * fabs(image->nodata) : 0;
    for (size_t column = first; column < first + count;) {
        const char *tile;
        size_t across = column / width,
               end = (across + 1) * width < first + count ? (across + 1) * width : first + count;
        if (!find_tile(reading, geotiff, across, (int64_t)(row / geotiff->tile[1]), &tile)) return false;
        size_t index = (row % geotiff->tile[1] * width + column % width) * stride + image->band % stride;
        for (; column < end; column++, index += stride) {
            double value = tile ? sample_at(geotiff, tile, index) : 0;
            bool is_hole = fabs(value - image->nodata) <= margin || isinf(value) || (!tile && image->declares_nodata);
            values[image->falling[0] ? first + count - 1 - column : column - first] =
                is_hole ? NAN : value * image->scale + image->offset;
        }
    }
    return true;
}

static bool read_window(Reading *reading, void *handle, const Window *window, double *values) {
    Geotiff *geotiff = handle;
    const GeotiffImage *image = &geotiff->image;
    size_t first[2];
    for (int axis = 0; axis < 2; axis++)
        first[axis] =
            image->falling[axis] ? image->size[axis] - window->first[axis] - window->count[axis] : window->first[axis];
    for (size_t j = 0; j < window->count[1]; j++)
        if (!read_row(reading, geotiff, first[1] + j, first[0], window->count[0],
                      values + (image->falling[1] ? window->count[1] - 1 - j : j) * window->count[0]))
            return false;
    return true;
}

static void close_geotiff(void *handle) {
    Geotiff *geotiff = handle;
    tiff_close(&geotiff->image.file);
    for (size_t i = 0; i < geotiff->tiles_across; i++) free(geotiff->tiles[i]);
    free(geotiff->tiles);
    free(geotiff->tile_row);
    free(geotiff);
}

static bool read_samples(Reading *reading, Geotiff *geotiff) {
    GeotiffImage *image = &geotiff->image;
    TIFF *file = image->file.image;
    uint16_t colours = PHOTOMETRIC_MINISBLACK, layout;
    tiff.TIFFGetField(file, TIFFTAG_PHOTOMETRIC, &colours);
    tiff.TIFFGetFieldDefaulted(file, TIFFTAG_SAMPLESPERPIXEL, &image->bands);
    tiff.TIFFGetFieldDefaulted(file, TIFFTAG_SAMPLEFORMAT, &geotiff->format);
    tiff.TIFFGetFieldDefaulted(file, TIFFTAG_BITSPERSAMPLE, &geotiff->bits);
    tiff.TIFFGetFieldDefaulted(file, TIFFTAG_PLANARCONFIG, &layout);
    geotiff->is_interleaved = layout == PLANARCONFIG_CONTIG;
    if (colours != PHOTOMETRIC_MINISBLACK && colours != PHOTOMETRIC_MINISWHITE && colours != PHOTOMETRIC_PALETTE)
        return REFUSE(reading, "it is a TIFF picture in colours, not a grid of values");
    bool is_float = geotiff->format == SAMPLEFORMAT_IEEEFP;
    if (geotiff->format > SAMPLEFORMAT_VOID ||
        !(geotiff->bits == 32 || geotiff->bits == 64 || (!is_float && (geotiff->bits == 8 || geotiff->bits == 16))))
        return REFUSE(reading,
                      "its samples of %d bits are of a kind that is not read; convert it with gdal_translate "
                      "-ot Float32",
                      geotiff->bits);
    double band = option_number(reading, "band", 1);
    if (band > image->bands)
        return REFUSE(reading, "it has %d band%s, so \"band\" cannot be %g", image->bands, image->bands == 1 ? "" : "s",
                      band);
    image->band = (uint16_t)(band - 1);
    if (image->bands > 1 && !option_given(reading, "band"))
        reading_note(reading, "The first of its %d bands was read. \"band\" picks another.", image->bands);
    return true;
}

/* Under a mask, holes hold zeros, which would pass for a bed at sea level. */
static bool has_mask(TIFF *file) {
    enum { MOST_IMAGES = 100 };
    uint16_t count = 0, *kinds = NULL;
    bool found = false;
    tiff.TIFFGetField(file, TIFFTAG_EXTRASAMPLES, &count, &kinds);
    for (uint16_t i = 0; i < count; i++) found |= kinds[i] != EXTRASAMPLE_UNSPECIFIED;
    for (int i = 0; !found && i < MOST_IMAGES && tiff.TIFFReadDirectory(file); i++) {
        uint32_t kind = 0;
        found = tiff.TIFFGetField(file, TIFFTAG_SUBFILETYPE, &kind) && kind & FILETYPE_MASK;
    }
    tiff.TIFFSetDirectory(file, 0);
    return found;
}

static bool lay_tiles(Reading *reading, Geotiff *geotiff, StoredValues *stored) {
    TIFF *file = geotiff->image.file.image;
    geotiff->is_tiled = tiff.TIFFIsTiled(file);
    geotiff->tile[0] = geotiff->image.size[0];
    geotiff->tile[1] = 1;
    if (geotiff->is_tiled) {
        tiff.TIFFGetField(file, TIFFTAG_TILEWIDTH, &geotiff->tile[0]);
        tiff.TIFFGetField(file, TIFFTAG_TILELENGTH, &geotiff->tile[1]);
    }
    tiff.TIFFGetFieldDefaulted(file, TIFFTAG_ROWSPERSTRIP, &geotiff->rows_per_strip);
    double bytes = (double)(geotiff->is_tiled ? tiff.TIFFTileSize(file) : tiff.TIFFScanlineSize(file));
    double samples = (double)geotiff->tile[0] * geotiff->tile[1] * (geotiff->is_interleaved ? geotiff->image.bands : 1);
    if (samples == 0 || bytes != samples * geotiff->bits / 8 || bytes > LARGEST_TILE || !geotiff->rows_per_strip)
        return REFUSE(reading, "its tiles are damaged or too large; convert it with gdal_translate -co TILED=YES");
    geotiff->tile_bytes = (size_t)bytes;
    geotiff->tiles_across = ((size_t)geotiff->image.size[0] + geotiff->tile[0] - 1) / geotiff->tile[0];
    geotiff->tiles = allocate(geotiff->tiles_across, sizeof *geotiff->tiles);
    geotiff->tile_row = allocate(geotiff->tiles_across, sizeof *geotiff->tile_row);
    memset(geotiff->tile_row, 0xFF, geotiff->tiles_across * sizeof *geotiff->tile_row);
    stored->tile_width = geotiff->tile[0];
    stored->tile_bytes = bytes;
    if (!tiff.TIFFGetField(file, geotiff->is_tiled ? TIFFTAG_TILEBYTECOUNTS : TIFFTAG_STRIPBYTECOUNTS,
                           &geotiff->stored_bytes) ||
        !geotiff->stored_bytes)
        return refuse_damaged(reading);
    geotiff->stored_count = geotiff->is_tiled ? tiff.TIFFNumberOfTiles(file) : tiff.TIFFNumberOfStrips(file);
    /* The library holds a strip as it is stored, and some decoders hold it unpacked too. */
    reading->working_bytes += LIBRARY_BYTES + 2 * (double)geotiff->stored_bytes[0];
    return true;
}

bool geotiff_open(Reading *reading, const char *path, Source *source) {
    Geotiff *geotiff = allocate(1, sizeof *geotiff);
    GeotiffImage *image = &geotiff->image;
    source->stored = (StoredValues){.read = read_window, .close = close_geotiff, .handle = geotiff};
    source->statements.format = "GeoTIFF";
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return FAIL_ERRNO(&reading->error, "cannot open it");
    if (!tiff_open(&image->file, descriptor, "rm", &reading->error)) return false; /* m: not mapped into memory */
    tiff.TIFFGetField(image->file.image, TIFFTAG_IMAGEWIDTH, &image->size[0]);
    tiff.TIFFGetField(image->file.image, TIFFTAG_IMAGELENGTH, &image->size[1]);
    for (int axis = 0; axis < 2; axis++)
        if (image->size[axis] < 2 || image->size[axis] > LONGEST_SIDE)
            return REFUSE(reading, "it has %u by %u pixels, but each side needs 2 to %d", image->size[0],
                          image->size[1], LONGEST_SIDE);
    if (!read_samples(reading, geotiff) || !geotiff_read_tags(reading, image, source)) return false;
    if (!image->declares_nodata && !option_given(reading, "nodata") && has_mask(image->file.image))
        return REFUSE(reading, "it marks its holes with a mask, which is not read; convert it with gdalwarp -dstnodata "
                               "-9999, or set \"nodata\" to the value that the holes have");
    if (geotiff->format == SAMPLEFORMAT_IEEEFP && geotiff->bits == 32 && fabs(image->nodata) <= FLT_MAX)
        image->nodata = (float)image->nodata;
    return lay_tiles(reading, geotiff, &source->stored);
}
