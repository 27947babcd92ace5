#include "server/formats/maps/tiff_library.h"

#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#ifndef GEOTIFF_SONAME /* the build names the version that it compiled against */
#define GEOTIFF_SONAME "libgeotiff.so"
#endif

/* A damaged count makes the library ask for more. */
static const tmsize_t LARGEST_ALLOCATION = (tmsize_t)2 << 30;

TiffLibrary tiff;
static TIFFExtendProc add_other_tags;

static void add_gdal_tags(TIFF *image) {
    static const TIFFFieldInfo TAGS[] = {
        {TIFFTAG_GDAL_METADATA, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_ASCII, FIELD_CUSTOM, true, false, "GDALMetadata"},
        {TIFFTAG_GDAL_NODATA, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_ASCII, FIELD_CUSTOM, true, false, "GDALNoDataValue"}};
    tiff.TIFFMergeFieldInfo(image, TAGS, sizeof TAGS / sizeof *TAGS);
    if (add_other_tags) add_other_tags(image);
}

static bool load(Error *error) {
    static const char *const NAMES[] = {TIFF_FUNCTIONS(LIBRARY_NAME) NULL};
    static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
    static bool loaded;
    pthread_mutex_lock(&loading);
    /* Asked through libgeotiff, these are the functions of the very libtiff that it uses. */
    if (!loaded && library_load(GEOTIFF_SONAME, NAMES, &tiff, error)) {
        tiff.XTIFFInitialize();
        add_other_tags = tiff.TIFFSetTagExtender(add_gdal_tags);
        loaded = true;
    }
    bool usable = loaded;
    pthread_mutex_unlock(&loading);
    return usable;
}

static int keep_complaint(TIFF *image, void *context, const char *module, const char *format, va_list arguments) {
    (void)image, (void)module;
    TiffFile *file = context;
    if (file && !*file->complaint) vsnprintf(file->complaint, sizeof file->complaint, format, arguments);
    return 1;
}

static void ignore_complaint(GTIF *keys, int level, const char *format, ...) { (void)keys, (void)level, (void)format; }

bool tiff_open(TiffFile *file, int descriptor, const char *mode, Error *error) {
    *file = (TiffFile){0};
    if (load(error)) {
        TIFFOpenOptions *options = tiff.TIFFOpenOptionsAlloc();
        tiff.TIFFOpenOptionsSetErrorHandlerExtR(options, keep_complaint, file);
        tiff.TIFFOpenOptionsSetWarningHandlerExtR(options, keep_complaint, NULL);
        tiff.TIFFOpenOptionsSetMaxSingleMemAlloc(options, LARGEST_ALLOCATION);
        file->image = tiff.TIFFFdOpenExt(descriptor, "TIFF", mode, options);
        tiff.TIFFOpenOptionsFree(options);
        if (!file->image) error_set(error, ERROR_BAD_INPUT, "it starts as a TIFF, but is damaged or cut short");
    }
    if (file->image)
        file->keys = tiff.GTIFNewEx(file->image, ignore_complaint, NULL);
    else
        close(descriptor);
    return file->image;
}

void tiff_close(TiffFile *file) {
    if (file->keys) tiff.GTIFFree(file->keys);
    if (file->image) tiff.TIFFClose(file->image);
    file->keys = NULL;
    file->image = NULL;
}
