import type { Size } from "../../lib/hooks";
import type { Context } from "../axes";
import type { Sheet } from "./mesh";

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 vertex;
uniform vec2 size;
uniform ivec2 count;
out vec2 place;
void main() {
  place = vec2(gl_VertexID % count.x, gl_VertexID / count.x) / vec2(count - 1);
  gl_Position = vec4((2.0 * vertex.xy / size - 1.0) * vec2(1, -1), vertex.z, 1);
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform sampler2D colours;
in vec2 place;
out vec4 colour;
void main() {
  colour = texture(colours, vec2(place.x, 1.0 - place.y));
}`;

/** One context serves every figure, since browsers allow a page only a few. */
class Draper {
  private readonly program: WebGLProgram;
  private lattice = "";

  constructor(
    readonly gl: WebGL2RenderingContext,
    private readonly canvas: HTMLCanvasElement,
  ) {
    this.program = gl.createProgram();
    for (const [kind, source] of [
      [gl.VERTEX_SHADER, VERTEX_SHADER],
      [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
    ] as const) {
      const shader = gl.createShader(kind);
      if (!shader) continue;
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.enableVertexAttribArray(0);
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, true);
  }

  private connect(nx: number, ny: number): void {
    if (this.lattice === `${nx} ${ny}`) return;
    this.lattice = `${nx} ${ny}`;
    const corners = new Uint32Array(6 * (nx - 1) * (ny - 1));
    for (let j = 0, out = 0; j + 1 < ny; j++) {
      for (let at = j * nx; at + 1 < (j + 1) * nx; at++, out += 6) {
        corners.set([at, at + 1, at + nx, at + 1, at + nx + 1, at + nx], out);
      }
    }
    this.gl.bufferData(this.gl.ELEMENT_ARRAY_BUFFER, corners, this.gl.STATIC_DRAW);
  }

  drape(context: Context, size: Size, sheets: readonly Sheet[]): void {
    const { gl, canvas } = this;
    const { width, height } = context.canvas;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (const { nx, ny, vertices, texture } of sheets) {
      this.connect(nx, ny);
      gl.bufferData(gl.ARRAY_BUFFER, vertices, gl.STREAM_DRAW);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, texture);
      gl.uniform2f(gl.getUniformLocation(this.program, "size"), size.width, size.height);
      gl.uniform2i(gl.getUniformLocation(this.program, "count"), nx, ny);
      gl.drawElements(gl.TRIANGLES, 6 * (nx - 1) * (ny - 1), gl.UNSIGNED_INT, 0);
    }
    context.drawImage(canvas, 0, 0, size.width, size.height);
  }
}

let shared: Draper | null | undefined;

/** Null where the browser has no WebGL2. */
export function webglDraper(): Draper | null {
  if (shared === undefined || shared?.gl.isContextLost()) {
    const canvas = document.createElement("canvas");
    const gl = canvas.getContext("webgl2");
    shared = gl && new Draper(gl, canvas);
  }
  return shared;
}
