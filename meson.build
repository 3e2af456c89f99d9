project(
  'epdd',
  'c',
  version: '1.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized', 'prefix=/usr'],
)

cc = meson.get_compiler('c')
prefix = get_option('prefix')
bindir = prefix / get_option('bindir')
helperdir = prefix / get_option('libexecdir') / 'epdd'
confdir = prefix / get_option('sysconfdir') / 'epdd'
statedir = prefix / get_option('localstatedir') / 'lib' / 'epdd'

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DEPDD_VERSION="@0@"'.format(meson.project_version()),
  '-DEPDD_HELPER_DIR="@0@"'.format(helperdir),
  '-DEPDD_CONFIG_DIR="@0@"'.format(confdir),
  '-DEPDD_STATE_DIR="@0@"'.format(statedir),
  language: 'c',
)

# For the product's own sources; tests get only the project's warning level.
strict = cc.get_supported_arguments(
  '-Wconversion',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
  '-Wwrite-strings',
)

libpng = dependency('libpng', include_type: 'system')
libsystemd = dependency('libsystemd', version: '>= 247')
threads = dependency('threads')

subdir('src')
subdir('data')
subdir('man')

cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  subdir('tests')
endif
