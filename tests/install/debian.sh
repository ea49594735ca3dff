#!/usr/bin/env bash
# Makes the .deb and runs its content, without installing it.
# shellcheck source=tests/install/common.bash
source "$(dirname "$0")/common.bash"
needs dpkg-shlibdeps

expect "" cpack --config "$build_dir/CPackConfig.cmake" -B package
package=(package/genlin_*.deb)
for library in libc6 libstdc++6 libboost-program-options libsundials-kinsol libklu; do
  expect "$library" dpkg-deb --field "${package[0]}" Depends
done
expect r-cran-desolve dpkg-deb --field "${package[0]}" Recommends

dpkg -x "${package[0]}" root
for file in share/man/man1/genlin.1 share/bash-completion/completions/genlin \
  share/zsh/vendor-completions/_genlin share/doc/genlin/copyright include/genlin/abi.h; do
  [[ -s root/usr/$file ]] || fail "$file is missing"
done
mkdir elsewhere
cd elsewhere
expect "hires with" ../root/usr/bin/genlin run hires
expect "$scratch/root/usr/lib/genlin" ../root/usr/bin/genlin list linear
