$(BUILD)/obj/server/http/server.o: OBJECT_FLAGS = -DMICROHTTPD_SONAME='"$(call soname,libmicrohttpd,microhttpd)"'
