/* libtiff and libgeotiff, loaded at first use as PROJ is. */
#ifndef SERVER_FORMATS_MAPS_TIFF_LIBRARY_H
#define SERVER_FORMATS_MAPS_TIFF_LIBRARY_H

#include "server/base/library.h"

#include <geotiff/geo_normalize.h>
#include <geotiff/geotiffio.h>
#include <geotiff/xtiffio.h>

// clang-format off
#define TIFF_FUNCTIONS(F) \
    F(TIFFOpenOptionsAlloc) F(TIFFOpenOptionsFree) F(TIFFOpenOptionsSetErrorHandlerExtR) \
    F(TIFFOpenOptionsSetWarningHandlerExtR) F(TIFFOpenOptionsSetMaxSingleMemAlloc) F(TIFFFdOpenExt) F(TIFFClose) \
    F(TIFFSetTagExtender) F(TIFFMergeFieldInfo) F(TIFFGetField) F(TIFFGetFieldDefaulted) F(TIFFSetField) \
    F(TIFFReadDirectory) F(TIFFSetDirectory) F(TIFFIsTiled) F(TIFFTileSize) F(TIFFScanlineSize) F(TIFFComputeTile) \
    F(TIFFComputeStrip) F(TIFFGetStrileByteCount) F(TIFFReadEncodedTile) F(TIFFReadScanline) F(TIFFWriteScanline) \
    F(TIFFFlush) F(XTIFFInitialize) F(GTIFNewEx) F(GTIFFree) F(GTIFKeyInfo) F(GTIFKeyGet) F(GTIFKeySet) \
    F(GTIFWriteKeys) F(GTIFGetDefn) F(GTIFGetProj4Defn) F(GTIFFreeMemory) F(GTIFGetPROJContext)
// clang-format on

typedef struct {
    TIFF_FUNCTIONS(LIBRARY_POINTER)
} TiffLibrary;

/* Usable once tiff_open has succeeded. */
extern TiffLibrary tiff;

/* It must stay at one address while it is open. */
typedef struct {
    TIFF *image;
    GTIF *keys;          /* NULL if they are damaged */
    char complaint[200]; /* the libraries' first */
} TiffFile;

/* Takes over `descriptor`. Close the file whether or not this fails. `mode` is as for TIFFOpen. */
bool tiff_open(TiffFile *file, int descriptor, const char *mode, Error *error);
void tiff_close(TiffFile *file);

#endif
