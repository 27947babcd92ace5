/* libtiff and libgeotiff, loaded at first use as PROJ is. */
#ifndef SERVER_FORMATS_MAPS_TIFF_LIBRARY_H
#define SERVER_FORMATS_MAPS_TIFF_LIBRARY_H

#include "server/base/library.h"

#if __has_include(<libgeotiff/geotiffio.h>) /* Red Hat's place */
#include <libgeotiff/geo_normalize.h>
#include <libgeotiff/geotiffio.h>
#include <libgeotiff/xtiffio.h>
#else
#include <geotiff/geo_normalize.h>
#include <geotiff/geotiffio.h>
#include <geotiff/xtiffio.h>
#endif

enum { TAG_GDAL_METADATA = 42112, TAG_GDAL_NODATA = 42113 };

// clang-format off
#define TIFF_FUNCTIONS(F) \
    F(TIFFSetErrorHandler) F(TIFFSetWarningHandler) F(TIFFFdOpen) F(TIFFClose) F(TIFFSetTagExtender) \
    F(TIFFMergeFieldInfo) F(TIFFGetField) F(TIFFGetFieldDefaulted) F(TIFFSetField) F(TIFFReadDirectory) \
    F(TIFFSetDirectory) F(TIFFIsTiled) F(TIFFTileSize) F(TIFFScanlineSize) F(TIFFComputeTile) F(TIFFComputeStrip) \
    F(TIFFNumberOfTiles) F(TIFFNumberOfStrips) F(TIFFReadEncodedTile) F(TIFFReadScanline) F(TIFFWriteScanline) \
    F(TIFFFlush) F(XTIFFInitialize) F(GTIFNewEx) F(GTIFFree) F(GTIFKeyInfo) F(GTIFKeyGet) F(GTIFKeySet) \
    F(GTIFWriteKeys) F(GTIFGetDefn) F(GTIFGetProj4Defn) F(GTIFFreeMemory) F(GTIFAttachPROJContext)
// clang-format on

typedef struct {
    TIFF_FUNCTIONS(LIBRARY_POINTER)
} TiffLibrary;

/* Usable once tiff_open has succeeded. */
extern TiffLibrary tiff;

typedef struct {
    TIFF *image;
    GTIF *keys; /* NULL if they are damaged */
} TiffFile;

/* Takes over `descriptor`. Close the file whether or not this fails. `mode` is as for TIFFOpen. */
bool tiff_open(TiffFile *file, int descriptor, const char *mode, Error *error);
void tiff_close(TiffFile *file);

/* What libtiff last complained of in this thread, or "". */
const char *tiff_complaint(void);

#endif
