//! Each level of vector instructions is one more copy of every kernel to compile. A debug build is
//! run where it is made, so it leaves out AVX-512 if that CPU lacks it. A release build has all levels.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(avx512)");
    let is_debug = std::env::var("PROFILE").is_ok_and(|profile| profile == "debug");
    #[cfg(target_arch = "x86_64")]
    let has_it = is_x86_feature_detected!("avx512f");
    #[cfg(not(target_arch = "x86_64"))]
    let has_it = false;
    if has_it || !is_debug {
        println!("cargo::rustc-cfg=avx512");
    }
}
