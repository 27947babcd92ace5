/** The parts of api/openapi.json and api/job.schema.json that the page reads. */
import type { Json, JsonObject } from "../lib/json";
import type { Point } from "../lib/span";

export type Model = "sgn" | "ikw";
export type AxisName = "x" | "y" | "z";
export const AXIS_NAMES: readonly AxisName[] = ["x", "y", "z"];
export const STATUSES = ["queued", "running", "succeeded", "failed", "cancelled"] as const;
export type Status = (typeof STATUSES)[number];

export interface Fault {
  pointer: string;
  detail: string;
}

export interface Summary {
  steps?: number;
  lambda?: number;
  wall_seconds?: number;
  cpu_seconds?: number;
  cell_steps_per_second?: number;
  isa?: string;
  threads?: number;
  mass_drift?: number | null;
  energy_drift?: number | null;
  run_up?: number | null;
  warnings?: string[];
  error_estimate?: { grid: number; relaxation: number; total: number; advice?: string } | null;
}

export interface Job {
  id: string;
  name: string;
  owner: string;
  status: Status;
  shared: boolean;
  keep: boolean;
  expires_at: string | null;
  group: string | null;
  model: Model;
  cells: number[];
  end_time: number;
  progress: number;
  frames: number;
  time_left: number | null;
  queue_position: number | null;
  waiting_for: string | null;
  ranks: number;
  run_seconds: number;
  disk_bytes: number;
  created_at: string;
  warnings: Fault[];
  summary: Summary | null;
  error: string | null;
}

export interface Gauge {
  name: string;
  x: number;
  y?: number;
  z?: number;
  fields?: string[];
}

/** A job with every default filled in. A field is `Json`: a number, a formula or a file. */
export interface ResolvedJob {
  model: { type: Model } & JsonObject;
  grid: { geometry: string; crs?: string } & Partial<Record<AxisName, { min: number; max: number; cells: number }>>;
  boundaries: Partial<Record<AxisName, Json>>;
  initial: {
    surface?: Json;
    pressure?: Json;
    u?: Json;
    solitons?: { x: number; amplitude: number; direction?: number }[];
  };
  scheme: { method: string; precision?: string };
  output: { gauges?: Gauge[]; gauge_interval?: number; average_from?: number };
}

/** What a wave maker sends. */
export interface Sea {
  pointer: string;
  hm0: number;
  peak_period: number;
  direction: number;
  frequency: number[];
  density: number[];
}

export interface Check {
  errors: Fault[];
  warnings?: Fault[];
  estimate?: {
    cells: number;
    steps: number;
    lambda: number;
    threads: number;
    wall_seconds: number;
    memory_bytes: number;
    disk_bytes: number;
  };
  job?: ResolvedJob;
  lon_lat?: Point[] | null;
  waves?: Sea[];
}

export interface FieldInfo {
  name: string;
  units: string;
  long_name: string;
  steady: boolean;
  min: number | null;
  max: number | null;
}

export interface GridAxis {
  name: AxisName;
  min: number;
  max: number;
  cells: number;
}

export interface Results {
  geometry: string;
  times: number[];
  planned_frames: number;
  /** A cell no deeper than this is dry. It is 0 but for results of the first release, which kept thin films. */
  dry_depth: number;
  lon_lat?: Point[] | null;
  axes: [GridAxis, ...GridAxis[]];
  fields: FieldInfo[];
  mass_drift: (number | null)[];
  energy_drift: (number | null)[];
}

export interface Example {
  id: string;
  title: string;
  description: string;
  group: string;
  compare_with: string[];
  job: JsonObject;
}

export interface Sweep {
  id: string;
  name: string;
  owner: string;
  shared: boolean;
  keep: boolean;
  created_at: string;
  progress: number;
  disk_bytes: number;
  parameters: Record<string, Json[]>;
  counts: Record<Status, number>;
}

export type Axis = { min: number; max: number; cells: number };

export interface InputFile {
  id: string;
  name: string;
  owner: string;
  shared: boolean;
  bytes: number;
  created_at: string;
  description: {
    kind?: string;
    summary?: string;
    notes?: string[];
    error?: string;
    columns?: { name: string | null; units: string | null; min: number | null; max: number | null }[];
    /** A grid in metres that the file covers, at the file's own spacing. */
    grid?: { crs?: string; x: Axis; y?: Axis } | null;
  };
}

export interface FileTable {
  columns: { name: string | null; units: string | null; values: (number | null)[] }[];
}

export type Quotas = Record<"queued_jobs" | "disk_bytes" | "run_seconds" | "cores", number | null>;

export interface User {
  name: string;
  admin: boolean;
  disabled: boolean;
  has_password: boolean;
  quotas: Quotas;
  usage: { queued_jobs: number; disk_bytes: number; cores: number };
}

export interface Token {
  id: string;
  name: string;
  created_at: string;
  last_used_at: string | null;
  token?: string;
}

export interface Server {
  version: string;
  cores: number;
  cores_used: number;
  memory_bytes: number;
  memory_used_bytes: number;
  disk_free_bytes: number;
  queue_held: string | null;
  queued: number;
  running: number;
}
