const PATHS = {
  check: "M4 10.5l4 4 8-9",
  close: "M5 5l10 10M15 5L5 15",
  compare: "M2 13c3 0 3-9 6-9s3 9 10 9M2 16c6 0 6-7 9-7s3 7 7 7",
  copy: "M7 7h10v10H7zM13 7V3H3v10h4",
  download: "M10 3v10M6 9l4 4 4-4M4 17h12",
  link: "M8 12l4-4M9 5.5l1.5-1.5a3.5 3.5 0 015 5L14 10.5M11 14.5L9.5 16a3.5 3.5 0 01-5-5L6 9.5",
  moon: "M16.5 12A7 7 0 018 3.5a7 7 0 108.5 8.5z",
  more: "M4 10h.5M9.75 10h.5M15.5 10h.5",
  next: "M8 5l5 5-5 5",
  pause: "M7 4v12M13 4v12",
  play: "M6 4l10 6-10 6z",
  plus: "M10 4v12M4 10h12",
  previous: "M12 5l-5 5 5 5",
  stop: "M5 5h10v10H5z",
  sun: "M10 7a3 3 0 100 6 3 3 0 000-6zM10 2v1.5M10 16.5V18M2 10h1.5M16.5 10H18M4.3 4.3l1 1M14.7 14.7l1 1M4.3 15.7l1-1M14.7 5.3l1-1",
  upload: "M10 13V3M6 7l4-4 4 4M4 17h12",
  user: "M10 3a3.2 3.2 0 100 6.4A3.2 3.2 0 0010 3zM3.5 17c1-6 12-6 13 0",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
