#include "server/formats/maps/tiff_library.h"

#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#ifndef GEOTIFF_SONAME /* the build names the version that it compiled against */
#define GEOTIFF_SONAME "libgeotiff.so"
#endif

TiffLibrary tiff;
static TIFFExtendProc add_other_tags;
static _Thread_local char complaint[200];

static void keep_complaint(const char *module, const char *format, va_list arguments) {
    (void)module;
    vsnprintf(complaint, sizeof complaint, format, arguments);
}

const char *tiff_complaint(void) { return complaint; }

static void add_gdal_tags(TIFF *image) {
    static const TIFFFieldInfo TAGS[] = {
        {TAG_GDAL_METADATA, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_ASCII, FIELD_CUSTOM, true, false, "GDALMetadata"},
        {TAG_GDAL_NODATA, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_ASCII, FIELD_CUSTOM, true, false, "GDALNoDataValue"}};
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
        tiff.TIFFSetErrorHandler(keep_complaint);
        tiff.TIFFSetWarningHandler(NULL);
        tiff.XTIFFInitialize();
        add_other_tags = tiff.TIFFSetTagExtender(add_gdal_tags);
        loaded = true;
    }
    bool usable = loaded;
    pthread_mutex_unlock(&loading);
    return usable;
}

static void ignore_complaint(GTIF *keys, int level, const char *format, ...) { (void)keys, (void)level, (void)format; }

bool tiff_open(TiffFile *file, int descriptor, const char *mode, Error *error) {
    *file = (TiffFile){0};
    if (load(error)) {
        *complaint = '\0';
        file->image = tiff.TIFFFdOpen(descriptor, "TIFF", mode);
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
