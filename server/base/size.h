/* Numbers of bytes, for people. */
#ifndef SERVER_BASE_SIZE_H
#define SERVER_BASE_SIZE_H

typedef struct {
    char text[24];
} SizeText;

SizeText size_text(double bytes); /* 512 B, 1.5 GB */

#endif
